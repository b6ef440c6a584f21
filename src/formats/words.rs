//! Splits a text of numbers into words, in constant memory.
//!
//! Frozen-set files and text LLRs both come through here, so both accept the same separators,
//! brackets, quotes, comments and title lines.

use super::text;
use encoding_rs::Decoder;
use std::{
    collections::VecDeque,
    io::{self, Read},
};

/// A longer word is cut here; no number needs more.
const LONGEST_WORD: usize = 400;
/// Bytes read at a time. The first read also settles what a comma means.
const CHUNK: u64 = 1 << 16;

/// A run of characters between separators.
#[derive(Debug)]
pub struct Word {
    pub text: String,
    /// Counted from 1.
    pub line: usize,
}

impl Word {
    /// `nan` and `inf` count as numbers, so that they are reported and not taken for a title.
    pub fn number(&self) -> Option<f64> {
        self.text.parse().ok()
    }
}

/// What a comma between two digits means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comma {
    Separator,
    DecimalMark,
    /// Every line is like `1,5`: one number or two.
    Unclear,
}

impl Comma {
    /// A comma is a decimal mark if no number has a point and something else separates the numbers.
    fn used_in(sample: &str) -> Self {
        let is_data = |line: &&str| line.chars().all(|c| !c.is_alphabetic() || matches!(c, 'e' | 'E'));
        let lines: Vec<&str> = sample.lines().filter_map(|line| line.split('#').next()).filter(is_data).collect();
        let fields = |line: &str| -> Vec<String> {
            let mut quoted = false;
            let outside_quotes = |c: char| {
                quoted ^= c == '"';
                c == '"' || c != ',' && is_separator(c) || c == ',' && !quoted && line.contains('"')
            };
            line.split(outside_quotes).filter(|field| !field.is_empty()).map(str::to_owned).collect()
        };
        let rows: Vec<Vec<String>> = lines.iter().map(|line| fields(line)).collect();
        let is_decimal = |field: &String| {
            field.split_once(',').is_some_and(|(whole, fraction)| {
                whole.ends_with(|c: char| c.is_ascii_digit())
                    && fraction.starts_with(|c: char| c.is_ascii_digit())
                    && !fraction.contains(',')
            })
        };
        let with_comma: Vec<&String> = rows.iter().flatten().filter(|field| field.contains(',')).collect();
        if with_comma.is_empty() || !with_comma.into_iter().all(is_decimal) || lines.iter().any(|l| l.contains('.')) {
            Self::Separator
        } else if rows.iter().any(|row| row.len() > 1) || lines.iter().any(|line| line.contains(['"', ';'])) {
            Self::DecimalMark
        } else {
            Self::Unclear
        }
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || ",;|[](){}\"'".contains(character)
}

/// The words of a text, without comments and without the title lines above the first numbers.
pub struct Words<R> {
    source: R,
    decoder: Decoder,
    /// Decoded, not yet split.
    pending: String,
    ended: bool,
    pub comma: Comma,
    ready: VecDeque<Word>,
    word: String,
    line: usize,
    in_comment: bool,
    after_return: bool,
    /// The word began straight after `(`.
    in_parentheses: bool,
    /// The words of the current line, held back while it may still prove to be a title.
    possible_title: Option<Vec<Word>>,
    /// The lines dropped as titles, in lower case.
    pub titles: Vec<String>,
}

impl<R: Read> Words<R> {
    pub fn new(mut source: R) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(CHUNK).read_to_end(&mut start)?;
        let ended = start.len() < CHUNK as usize;
        let mut decoder = text::decoder_for(&start);
        let mut pending = String::new();
        text::decode_into(&mut decoder, &start, ended, &mut pending);
        let sample: String = pending.chars().map(text::plain).collect();
        let whole_words = if ended { &sample } else { sample.trim_end_matches(|c| c == ',' || !is_separator(c)) };
        Ok(Self {
            comma: Comma::used_in(whole_words),
            source,
            decoder,
            pending,
            ended,
            ready: VecDeque::new(),
            word: String::new(),
            line: 1,
            in_comment: false,
            after_return: false,
            in_parentheses: false,
            possible_title: Some(Vec::new()),
            titles: Vec::new(),
        })
    }

    pub fn next_word(&mut self) -> io::Result<Option<Word>> {
        while self.ready.is_empty() {
            let text = std::mem::take(&mut self.pending);
            text.chars().for_each(|character| self.take(character));
            if self.ended {
                self.end_line();
                break;
            }
            let mut bytes = Vec::new();
            self.source.by_ref().take(CHUNK).read_to_end(&mut bytes)?;
            self.ended = bytes.is_empty();
            text::decode_into(&mut self.decoder, &bytes, self.ended, &mut self.pending);
        }
        Ok(self.ready.pop_front())
    }

    fn take(&mut self, raw: char) {
        if std::mem::replace(&mut self.after_return, raw == '\r') && raw == '\n' {
            return;
        }
        match text::plain(raw) {
            '\n' => self.end_line(),
            _ if self.in_comment => {}
            '#' => self.in_comment = true,
            '%' if self.word.is_empty() => self.in_comment = true,
            ',' if self.comma == Comma::DecimalMark && !self.word.is_empty() => self.word.push('.'),
            // A spreadsheet may write −1.5 as (1.5), so that is not read as 1.5.
            ')' if self.in_parentheses && !self.word.is_empty() => {
                self.word.insert(0, '(');
                self.end_word_with(')');
            }
            character if is_separator(character) => {
                self.end_word();
                self.in_parentheses = character == '(';
            }
            character if self.word.len() < LONGEST_WORD => self.word.push(character),
            _ => self.end_word_with('…'),
        }
    }

    /// Ends a word in a way that cannot be read as a number.
    fn end_word_with(&mut self, mark: char) {
        self.word.push(mark);
        self.end_word();
    }

    fn end_word(&mut self) {
        if self.word.is_empty() {
            return;
        }
        let word = Word { text: std::mem::take(&mut self.word), line: self.line };
        match &mut self.possible_title {
            Some(held) if held.len() < 32 => held.push(word),
            Some(held) => {
                self.ready.extend(held.drain(..).chain([word]));
                self.possible_title = None;
            }
            None => self.ready.push_back(word),
        }
    }

    fn end_line(&mut self) {
        self.end_word();
        if let Some(held) = self.possible_title.take_if(|held| !held.is_empty()) {
            if is_title(&held) && self.titles.len() < 16 {
                self.titles.push(held.iter().map(|word| word.text.to_lowercase()).collect::<Vec<_>>().join(" "));
                self.possible_title = Some(Vec::new());
            } else {
                self.ready.extend(held);
            }
        }
        (self.in_comment, self.in_parentheses) = (false, false);
        self.line += 1;
    }
}

/// A title has a word that starts with a letter, and is not mostly numbers: a row of data with a
/// slip in it must be reported, not dropped.
fn is_title(words: &[Word]) -> bool {
    let numbers = words.iter().filter(|word| word.number().is_some()).count();
    let has_prose = words.iter().any(|word| word.number().is_none() && word.text.starts_with(char::is_alphabetic));
    has_prose && numbers * 2 <= words.len()
}
