//! Draws the race as SVG.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::race::Row;

const OURS: RGBColor = RGBColor(0, 114, 178);
const PEER: RGBColor = RGBColor(213, 94, 0);

pub fn draw(rows: &[Row], path: &Path) -> Result<(), Box<dyn Error>> {
    if rows.is_empty() {
        return Err("the race has no row to draw".into());
    }
    let area = SVGBackend::new(path, (720, 110 + 28 * rows.len() as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Blue: acunh. Orange: the best peer. A ring: no answer in time.", ("sans-serif", 18))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(160)
        .build_cartesian_2d((0.001..20.0).log_scale(), (0..rows.len() - 1).into_segmented())?;
    let label = |place: &SegmentValue<usize>| match place {
        SegmentValue::CenterOf(place) => {
            rows.iter().rev().nth(*place).map_or(String::new(), |row| row.label.clone())
        }
        _ => String::new(),
    };
    let mut mesh = chart.configure_mesh();
    mesh.disable_y_mesh().light_line_style(TRANSPARENT).label_style(("sans-serif", 15)).x_desc("seconds");
    mesh.y_labels(rows.len())
        .y_label_formatter(&label)
        .x_label_formatter(&|seconds| seconds.to_string())
        .draw()?;
    for (place, row) in rows.iter().rev().enumerate() {
        let point = |seconds: f64| (seconds, SegmentValue::CenterOf(place));
        let [peer, ours] = row.seconds().map(point);
        let style =
            |colour: RGBColor, has_answer| if has_answer { colour.filled() } else { colour.stroke_width(2) };
        let (our_style, peer_style) = (style(OURS, row.ours.is_some()), style(PEER, row.best_peer.is_some()));
        chart.draw_series([PathElement::new([ours.clone(), peer.clone()], BLACK.mix(0.3))])?;
        chart.draw_series([Circle::new(ours, 5, our_style), Circle::new(peer, 5, peer_style)])?;
    }
    Ok(area.present()?)
}
