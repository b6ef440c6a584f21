use super::{
    channel::{Channel, QuantisedChannel, Random},
    plot::shannon_limit,
    tally::Counter,
    *,
};
use crate::{
    code::{LlrFormat, noise::gaussian_tail},
    model::Engine,
    testing::spec,
};
use rand::SeedableRng;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const PLAN: Plan = Plan { seed: 7, max_bits: 2_000_000, min_errors: 60, chain_blocks: 20, shard: Shard::WHOLE };
const SHORT: &str = "code: {n: 32, coupling: direct}";

/// Continues `point`, and is interrupted after `chains` more chains.
fn continued(yaml: &str, plan: Plan, threads: usize, engine: Engine, mut point: Point, chains: u64) -> Point {
    let (interrupted, limit) = (AtomicBool::new(false), point.chains.saturating_add(chains));
    let runner = Runner { spec: &spec(yaml), plan: &plan, engine, threads, interrupted: &interrupted };
    runner.run(&mut point, &mut |point| interrupted.store(point.chains >= limit, Relaxed));
    Point { seconds: 0.0, ..point }
}

fn at(ebn0_db: f64) -> Point {
    Point { ebn0_db, ..Point::default() }
}

#[test]
fn counts_do_not_depend_on_threads_engine_or_interruption() {
    let expected = continued(SHORT, PLAN, 1, Engine::Scalar, at(3.0), u64::MAX);
    assert!(expected.chains > 10 && expected.tally.block_errors >= 60);
    for engine in Engine::available() {
        assert_eq!(continued(SHORT, PLAN, 3, engine, at(3.0), u64::MAX), expected);
    }
    let partial = continued(SHORT, PLAN, 1, Engine::fastest(), at(3.0), 2);
    assert_eq!(continued(SHORT, PLAN, 2, Engine::fastest(), partial, u64::MAX), expected);
}

/// Loose bounds around the curves of docs/error-rates.md, which a wrong rate, noise or schedule would break.
#[test]
fn the_waterfalls_are_where_they_belong() {
    let plan = Plan { max_bits: 10_000_000, chain_blocks: 200, ..PLAN };
    for (yaml, failing, working) in [
        ("code: {coupling: direct}", 2.4, 3.2),
        ("{code: {coupling: direct}, decoder: {arithmetic: float}}", 2.4, 3.2),
        ("{code: {coupling: direct}, decoder: {algorithm: sc}}", 2.8, 4.5),
        ("code: {coupling: transform}", 5.0, 6.5),
    ] {
        let ber = |ebn0| continued(yaml, plan, 2, Engine::fastest(), at(ebn0), u64::MAX).ber;
        assert!(ber(failing) > 1e-2 && ber(working) < 3e-5, "{yaml}: {} and {}", ber(failing), ber(working));
    }
}

#[test]
fn quantised_noise_is_right_in_its_tail() {
    let (format, sigma, count) = (LlrFormat { bits: 5, amplitude: 5.0 }, 0.5, 40_000_000);
    let mut levels = vec![0; count];
    QuantisedChannel::new(format, sigma).transmit(&vec![0; count], &mut levels, &mut Random::seed_from_u64(1));
    // Level −7 and below has a probability of 2e-6, far under the 1/4096 of the fast table.
    for level in [-7, -5, -1, 4, 12] {
        let expected = count as f64 * gaussian_tail((1.0 - (f64::from(level) + 0.5) / format.amplitude) / sigma);
        let seen = levels.iter().filter(|&&drawn| drawn <= level).count() as f64;
        assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "level {level}: {seen} against {expected}");
    }
}

#[test]
fn one_burst_is_less_certain_than_as_many_scattered_errors() {
    let interval = |errors: fn(u64) -> u64| {
        let mut counter = Counter::new(1000, 5);
        (0..1000).for_each(|block| counter.count_block(errors(block)));
        counter.finish().ber_interval(48)
    };
    let (burst, scattered) =
        (interval(|block| if block < 4 { 25 } else { 0 }), interval(|block| u64::from(block % 10 == 0)));
    assert!(burst.0 < 1e-5 && burst.1 > 5e-4, "{burst:?}");
    assert!(scattered.0 > 8e-5 && scattered.1 < 1.25e-4, "{scattered:?}");
    assert_eq!(interval(|_| 0), (0.0, 3.0 * 48.0 / 1e6));
}

#[test]
fn the_shannon_limit_has_its_textbook_values() {
    assert!((shannon_limit(0.5) - 0.187).abs() < 0.005 && (shannon_limit(0.75) - 1.63).abs() < 0.01);
}

#[test]
fn ranges_and_lists_give_the_same_points() {
    assert_eq!(parse_ebn0_list("3:0.1:3.3").unwrap(), parse_ebn0_list("3, 3.1,3.2,3.3").unwrap());
    assert!(["4:1:3", "3:0:4", "nan", "0:1e-9:1", ""].iter().all(|list| parse_ebn0_list(list).is_err()));
}

#[test]
fn a_stored_result_of_format_1_opens_whole() {
    let text = include_str!("../../tests/data/results-format-1.json");
    let [stored, rewritten] = [text, &Results::parse(text.as_bytes()).unwrap().to_json()]
        .map(|text| text.parse::<serde_json::Value>().unwrap());
    assert_eq!(stored, rewritten);
}
