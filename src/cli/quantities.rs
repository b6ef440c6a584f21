//! Reads the quantities that `choose` takes, with their units.

type Parsed = Result<f64, String>;

pub fn throughput(text: &str) -> Parsed {
    if ["B", "B/s", "Bps"].iter().any(|bytes| text.trim().ends_with(bytes)) {
        return Err("a capital B means bytes; give bits a second, such as 500M or 2.5G".into());
    }
    let mbps = with_unit(text).and_then(|(number, unit)| {
        let prefix = ["bit/s", "b/s", "bps", ""].iter().find_map(|suffix| unit.strip_suffix(suffix));
        match (prefix, unit.as_str()) {
            (Some("k"), _) => Some(number * 1e-3),
            (Some("m"), _) | (_, "") => Some(number),
            (Some("g"), _) => Some(number * 1e3),
            _ => None,
        }
    });
    mbps.filter(|mbps| (1e-3..=1e6).contains(mbps)).ok_or("write Mb/s up to a million, or such as 500M or 2.5G".into())
}

pub fn overhead(text: &str) -> Parsed {
    let percent = text.trim().trim_end_matches('%').trim().parse().ok();
    percent
        .filter(|percent| (1.0..=1e4).contains(percent))
        .ok_or("write a percentage of 1 or more, such as 7 or 33%".into())
}

pub fn megahertz(text: &str) -> Parsed {
    text.parse().ok().filter(|mhz| (1.0..=2000.0).contains(mhz)).ok_or("write MHz from 1 to 2000".into())
}

/// The number at the start of `text`, and the unit after it in lower case.
fn with_unit(text: &str) -> Option<(f64, String)> {
    let (number, unit) = text.split_at(text.trim_end_matches(|c: char| !c.is_ascii_digit()).len());
    Some((number.trim().replace('_', "").parse().ok()?, unit.trim().to_lowercase()))
}

pub fn microseconds(text: &str) -> Parsed {
    let in_microseconds = |(number, unit): (f64, String)| match unit.as_str() {
        "ns" => Some(number / 1e3),
        "us" | "µs" | "μs" => Some(number),
        "ms" => Some(number * 1e3),
        "s" => Some(number * 1e6),
        _ => None,
    };
    let time = with_unit(text).and_then(in_microseconds).filter(|time| (1e-3..=1e8).contains(time));
    time.ok_or("write a time with its unit, such as 20us, 500ns or 1.5ms".into())
}

/// From a percentage to a share of 1.
pub fn reserve(text: &str) -> Parsed {
    // A bare 0.3 is more likely meant as 30 %.
    let is_meant = |(percent, unit): &(f64, String)| match unit.as_str() {
        "%" => (0.0..100.0).contains(percent),
        "" => *percent == 0.0 || (1.0..100.0).contains(percent),
        _ => false,
    };
    let share = with_unit(text).filter(is_meant).map(|(percent, _)| percent / 100.0);
    share.ok_or("write a percentage below 100, such as 30%".into())
}

/// A count of LUTs or of flip-flops.
pub fn cells(text: &str) -> Result<usize, String> {
    let count = with_unit(text).and_then(|(number, unit)| match unit.as_str() {
        "" => Some(number),
        "k" => Some(number * 1e3),
        "m" => Some(number * 1e6),
        _ => None,
    });
    let count = count.filter(|count| (100.0..=1e8).contains(count));
    count.map(|count| count as usize).ok_or("write a count from 100 to 100M, such as 32000 or 32k".into())
}

pub fn ram_bits(text: &str) -> Parsed {
    let in_bits = |(number, unit): (f64, String)| match unit.as_str() {
        "k" | "kb" | "kbit" | "kbits" => Some(number * 1024.0),
        "m" | "mb" | "mbit" | "mbits" => Some(number * 1024.0 * 1024.0),
        _ => None,
    };
    // A capital B means bytes.
    let bits =
        with_unit(text).and_then(in_bits).filter(|bits| (1e3..=1e10).contains(bits) && !text.trim().ends_with('B'));
    bits.ok_or("write bits of block RAM with their unit, such as 3970kbit or 7.6Mbit".into())
}
