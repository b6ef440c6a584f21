//! Finds the marks in the hard decisions of the line, a beat at a time.
//!
//! While it searches, it keeps the best match so far, and looks at the same place one frame later.

use crate::code::Link;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// With the wrong bits of the best match so far.
    Searching(usize),
    Locked,
    /// The last mark was missed.
    Doubtful,
}

pub struct Lock {
    link: Link,
    state: State,
    /// The last hard decisions, the earliest lowest.
    recent: u64,
    /// Values before the one with which the next mark should end.
    until_mark: usize,
    pub is_inverted: bool,
    pub losses: u64,
}

impl Lock {
    pub fn new(link: Link) -> Self {
        let state = State::Searching(Link::MARK_BITS);
        Self { link, state, recent: 0, until_mark: 0, is_inverted: false, losses: 0 }
    }

    pub fn is_locked(&self) -> bool {
        !matches!(self.state, State::Searching(_))
    }

    /// Takes a beat. If a mark ends in it and the lock holds, it gives the first lane after that mark.
    pub fn push(&mut self, beat: &[f64]) -> Option<usize> {
        let shift = |recent: u64, &value: &f64| recent >> 1 | u64::from(value < 0.0) << (Link::MARK_BITS - 1);
        let before = self.recent;
        self.recent = beat.iter().fold(before, shift);
        // The wrong bits of a mark that ends in each lane.
        let errors = || {
            beat.iter().scan(before, |recent, value| {
                *recent = shift(*recent, value);
                Some((*recent ^ Link::MARK).count_ones() as usize)
            })
        };

        let due_lane = Some(self.until_mark).filter(|&lane| lane < beat.len());
        if let Some(errors) = due_lane.and_then(|lane| errors().nth(lane)) {
            self.judge(if self.is_inverted { Link::MARK_BITS - errors } else { errors });
            self.until_mark += self.link.frame_bits();
        }
        if let State::Searching(best) = self.state {
            let either_way = |(lane, errors): (usize, usize)| {
                (errors.min(Link::MARK_BITS - errors), lane, 2 * errors > Link::MARK_BITS)
            };
            if let Some((errors, lane, is_inverted)) = errors().enumerate().map(either_way).min()
                && errors < best
            {
                (self.state, self.is_inverted) = (State::Searching(errors), is_inverted);
                self.until_mark = lane + self.link.frame_bits();
            }
        }
        self.until_mark -= beat.len();
        due_lane.filter(|_| self.is_locked()).map(|lane| lane + 1)
    }

    /// Acts on the wrong bits at the place where a mark was due.
    fn judge(&mut self, errors: usize) {
        self.state = match self.state {
            State::Searching(first) if first + errors <= Link::ERRORS_TO_LOCK => State::Locked,
            State::Searching(_) => State::Searching(Link::MARK_BITS),
            _ if errors <= Link::ERRORS_TO_HOLD => State::Locked,
            State::Locked => State::Doubtful,
            State::Doubtful => {
                self.losses += 1;
                State::Searching(Link::MARK_BITS)
            }
        };
    }
}
