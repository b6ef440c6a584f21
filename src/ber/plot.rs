//! Error-rate curves as SVG.

use super::{Point, Results, published};
use crate::{
    code::noise::{bisect, gaussian_tail, noise_sigma},
    error::{Error, Result, refuse},
};
use plotters::{
    coord::types::RangedCoordf64,
    prelude::{Cartesian2d, *},
};

const WIDTH: u32 = 860;
const CHART_HEIGHT: u32 = 520;
const LEGEND_ROW: i32 = 20;
const FONT: &str = "sans-serif";
const GREY: RGBColor = RGBColor(110, 110, 110);
const COLOURS: [RGBColor; 12] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(120, 60, 160),
    RGBColor(140, 86, 75),
    RGBColor(150, 160, 20),
    RGBColor(220, 30, 70),
    RGBColor(0, 90, 90),
];

/// The key under every plot starts with these words.
const KEY: &str = "Bars: 95 % interval.";
const TABLE_MARKS: [&str; 2] = ["<metadata><![CDATA[\n", "]]></metadata>\n"];

pub fn is_ours(svg: &str) -> bool {
    svg.contains(KEY)
}

/// A plot with the CSV of its points inside it, for when it is a run's only file.
pub fn with_table(svg: &str, csv: &str) -> String {
    svg.replacen("</svg>", &format!("{}{csv}{}</svg>", TABLE_MARKS[0], TABLE_MARKS[1]), 1)
}

pub fn table_in(svg: &str) -> Option<&str> {
    Some(svg.split_once(TABLE_MARKS[0])?.1.split_once(TABLE_MARKS[1])?.0)
}

/// A figure of one or more results.
pub struct Plot<'a> {
    pub title: &'a str,
    pub results: &'a [Results],
    /// Whether to draw the paper's points beside each curve that has some.
    pub published: bool,
}

struct Curve<'a> {
    label: String,
    points: Vec<&'a Point>,
    published: Vec<(f64, f64)>,
    colour: RGBColor,
}

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

/// The Eb/N0 in dB at which the capacity of BPSK on this channel equals `rate`.
pub fn shannon_limit(rate: f64) -> f64 {
    let capacity = |sigma: f64| {
        let step = 0.01;
        let loss = |z: f64| (-z * z / 2.0).exp() * (-2.0 * (1.0 + sigma * z) / (sigma * sigma)).exp().ln_1p();
        let sum: f64 = (-800..=800).map(|index| loss(f64::from(index) * step)).sum();
        1.0 - sum * step / std::f64::consts::TAU.sqrt() / std::f64::consts::LN_2
    };
    bisect(-1.6, 12.0, |ebn0_db| capacity(noise_sigma(ebn0_db, rate)) >= rate)
}

/// Where a point is drawn: at its BER, or at its bound if it saw no error.
fn height(point: &Point) -> f64 {
    if point.tally.bit_errors > 0 { point.ber } else { point.ber_high }.clamp(1e-20, 1.0).log10()
}

impl Plot<'_> {
    pub fn to_svg(&self) -> Result<String> {
        let (mut curves, mut rate) = (Vec::new(), 1.0f64);
        for (results, &colour) in self.results.iter().zip(COLOURS.iter().cycle()) {
            let spec = results.spec()?;
            rate = rate.min(spec.code.rate());
            let is_drawable = |point: &&Point| point.tally.bits > 0 && point.ebn0_db.abs() <= 100.0;
            curves.push(Curve {
                label: spec.summary(),
                points: results.points.iter().filter(is_drawable).collect(),
                published: if self.published { published::points_for(&spec) } else { Vec::new() },
                colour,
            });
        }
        if curves.iter().all(|curve| curve.points.is_empty()) {
            refuse!("there is no point to plot yet; let `polarstair ber` run for longer");
        }
        let mut svg = String::new();
        self.draw(&mut svg, &curves, rate).map_err(|error| Error::Input(format!("cannot draw the plot: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String, curves: &[Curve], rate: f64) -> Drawn {
        let legend_rows = curves.len().div_ceil(2) as i32 + 1;
        let page = SVGBackend::with_string(svg, (WIDTH, CHART_HEIGHT + (legend_rows * LEGEND_ROW) as u32 + 10));
        let page = page.into_drawing_area();
        page.fill(&WHITE)?;
        let (top, legend) = page.split_vertically(CHART_HEIGHT);

        let limit = shannon_limit(rate);
        let ours = curves.iter().flat_map(|curve| &curve.points).map(|point| (point.ebn0_db, height(point)));
        let theirs = curves.iter().flat_map(|curve| &curve.published).map(|&(ebn0, ber)| (ebn0, ber.log10()));
        let (left, right, bottom) = ours
            .chain(theirs)
            .fold((limit, limit, -3.0f64), |(left, right, bottom), (x, y)| (left.min(x), right.max(x), bottom.min(y)));
        let (left, right, bottom) = (left - 0.25, right + 0.25, (bottom - 0.2).floor());
        let title: String = self.title.chars().filter(|c| !c.is_control()).collect();
        let mut chart = ChartBuilder::on(&top)
            .caption(title, (FONT, 20))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(left..right, bottom..0.0)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .y_labels(1 + -bottom as usize)
            .y_label_formatter(&|exponent| {
                if exponent.fract() == 0.0 { format!("1e{exponent:.0}") } else { String::new() }
            })
            .x_desc("Eb/N0 (dB)")
            .y_desc("Bit error rate")
            .label_style((FONT, 15))
            .draw()?;

        let uncoded = (0..=100).map(|step| left + (right - left) * f64::from(step) / 100.0);
        let uncoded = uncoded.map(|ebn0| (ebn0, gaussian_tail(noise_sigma(ebn0, 1.0).recip()).log10()));
        chart.draw_series(LineSeries::new(uncoded.filter(|&(_, y)| y >= bottom), GREY))?;
        chart.draw_series(DashedLineSeries::new([(limit, bottom), (limit, 0.0)], 8, 5, GREY.into()))?;

        for (index, curve) in curves.iter().enumerate() {
            curve.draw(&mut chart, bottom)?;
            let (x, y) = (30 + index as i32 % 2 * WIDTH as i32 / 2, index as i32 / 2 * LEGEND_ROW);
            legend.draw(&PathElement::new([(x, y + 6), (x + 24, y + 6)], curve.colour.stroke_width(3)))?;
            legend.draw(&Text::new(curve.label.as_str(), (x + 30, y), (FONT, 14)))?;
        }
        let mut key =
            format!("{KEY}  Triangle: no error, upper bound.  Grey: uncoded, and Shannon limit ({limit:.2} dB).");
        if curves.iter().any(|curve| !curve.published.is_empty()) {
            key += "  Dotted: published.";
        }
        legend.draw(&Text::new(key, (30, (legend_rows - 1) * LEGEND_ROW + 4), (FONT, 14).into_font().color(&GREY)))?;
        Ok(page.present()?)
    }
}

impl Curve<'_> {
    fn draw(&self, chart: &mut Chart, bottom: f64) -> Drawn {
        let colour = self.colour;
        let at = |point: &&Point| (point.ebn0_db, height(point));
        let (measured, bounds): (Vec<&Point>, Vec<&Point>) = self.points.iter().partition(|p| p.tally.bit_errors > 0);
        chart.draw_series(LineSeries::new(measured.iter().map(at), colour.stroke_width(2)))?;
        chart.draw_series(measured.iter().map(|point| Circle::new(at(point), 3, colour.filled())))?;
        chart.draw_series(measured.iter().map(|point| {
            let ends = [point.ber_low, point.ber_high].map(|ber| (point.ebn0_db, ber.log10().max(bottom).min(0.0)));
            PathElement::new(ends, colour.mix(0.45))
        }))?;
        if let (Some(last), Some(bound)) = (measured.last(), bounds.first())
            && last.ebn0_db < bound.ebn0_db
            && height(bound) < height(last)
        {
            chart.draw_series(LineSeries::new([at(last), at(bound)], colour.mix(0.45)))?;
        }
        let triangle = |point| EmptyElement::at(at(point)) + Polygon::new([(-5, -4), (5, -4), (0, 5)], colour.filled());
        chart.draw_series(bounds.iter().map(triangle))?;

        let published: Vec<_> = self.published.iter().map(|&(ebn0, ber)| (ebn0, ber.log10())).collect();
        chart.draw_series(DashedLineSeries::new(published.clone(), 2, 4, colour.into()))?;
        chart.draw_series(published.into_iter().map(|point| Circle::new(point, 3, colour)))?;
        Ok(())
    }
}
