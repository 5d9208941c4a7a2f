//! The column beside the plot: the title, the colour bar, the symbols and the scale.

use glam::{FloatExt, Vec2};

use super::canvas::{Canvas, DARK, WHITE};
use super::markers::Markers;
use super::shading::ShadedLevel;
use super::summary::{Summary, colour_map};
use super::text::{self, Align, BODY, HEADING, NOTE};
use super::transform::PlotTransform;
use super::{Map, PICTURE_SIZE, PLOT_CORNER, PLOT_SIDE, symbols};

const MARGIN: f32 = 28.0;
const LEFT: f32 = (PLOT_CORNER.x + PLOT_SIDE) as f32 + MARGIN;
const WIDTH: f32 = PICTURE_SIZE.x as f32 - MARGIN - LEFT;
/// How far the text beside a symbol is indented.
const INDENT: f32 = 32.0;
const BAR_SIZE: Vec2 = Vec2::new(22.0, 260.0);

pub(super) fn paint(
    page: &mut Canvas,
    map: &Map<'_>,
    transform: &PlotTransform,
    summary: &Summary,
    markers: &Markers,
    level: &ShadedLevel,
) {
    let mut legend = Legend { page, pen: Vec2::new(LEFT, PLOT_CORNER.y as f32 + 10.0) };
    legend.title(map.title, summary);
    if let Some((low, high)) = summary.range {
        legend.colour_bar(low, high);
    }
    legend.symbols(summary, markers, map.finite_landmarks().count());
    legend.pen.y = (PLOT_CORNER.y + PLOT_SIDE) as f32 - 80.0;
    legend.scale_bar(transform);
    if map.finite_triangles().next().is_some() {
        legend.note(0.0, "lighter ground is higher");
    }
    if level.is_cut {
        legend.note(0.0, &format!("cut away above z = {} m", text::number(map.ceiling().into(), 0.1)));
        legend.note(0.0, "(hatched if nothing is below)");
    }
}

/// Writes the legend from the top down.
struct Legend<'a> {
    page: &'a mut Canvas,
    /// The left end of the middle of the next line.
    pen: Vec2,
}

impl Legend<'_> {
    fn title(&mut self, title: &str, summary: &Summary) {
        for line in text::wrap(title, (WIDTH / HEADING.advance()) as usize) {
            HEADING.write(self.page, &line, self.pen, Align::Left);
            self.pen.y += 27.0;
        }
        match summary.scored + summary.dropped {
            0 => self.note(0.0, "no items"),
            1 => self.note(0.0, "1 item"),
            items => self.note(0.0, &format!("{} items", text::count(items))),
        }
        self.pen.y += 24.0;
    }

    fn colour_bar(&mut self, low: f64, high: f64) {
        BODY.write(self.page, "score", self.pen, Align::Left);
        self.pen.y += 24.0;
        if low == high {
            self.page.rectangle(self.pen - Vec2::Y * 8.0, Vec2::splat(BAR_SIZE.x), colour_map(0.5));
            let label = format!("all {}", text::number(low, low.abs() / 100.0));
            BODY.write(self.page, &label, self.pen + Vec2::new(INDENT, 3.0), Align::Left);
            self.pen.y += 56.0;
            return;
        }
        let top = self.pen;
        let point_at = |fraction: f64| top + Vec2::Y * BAR_SIZE.y * (1.0 - fraction as f32);
        for row in 0..=BAR_SIZE.y as u16 {
            let fraction = f64::from(f32::from(row) / BAR_SIZE.y);
            self.page.rectangle(point_at(fraction), BAR_SIZE.with_y(1.0), colour_map(fraction));
        }
        for (fraction, remark) in [(0.0, "worst"), (0.25, ""), (0.5, ""), (0.75, ""), (1.0, "best")] {
            let at = point_at(fraction);
            self.page.rectangle(at + Vec2::X * BAR_SIZE.x, Vec2::new(5.0, 1.0), DARK);
            let label = text::number(low.lerp(high, fraction), (high - low) / 50.0);
            BODY.write(self.page, &label, at + Vec2::X * INDENT, Align::Left);
            NOTE.write(self.page, remark, at + Vec2::X * (INDENT + BODY.width(&label) + 10.0), Align::Left);
        }
        self.pen.y += BAR_SIZE.y + 48.0;
    }

    fn symbols(&mut self, summary: &Summary, markers: &Markers, landmarks: usize) {
        let colour = colour_map(0.5);
        let at = self.row("scored", Some(summary.scored));
        symbols::dot(self.page, at, 6.0, colour);

        let at = self.row("winners", Some(summary.winners));
        if summary.last_ringed == 0 {
            symbols::dot(self.page, at, 6.0, colour);
            self.row_note("all tied, so none ringed");
        } else {
            symbols::bold_ring(self.page, at, 7.5);
            if summary.last_ringed < summary.winners {
                self.row_note(&format!("the first {} are ringed", summary.last_ringed));
            }
        }

        let at = self.row("dropped", Some(summary.dropped));
        if markers.have_crosses() {
            symbols::cross(self.page, at, 4.0);
        } else {
            for offset in [[-3.0, -3.0], [3.0, -3.0], [-3.0, 3.0], [3.0, 3.0]] {
                symbols::speck(self.page, at + Vec2::from(offset));
            }
        }

        if markers.have_floors() {
            let at = self.row("on a higher floor", None);
            symbols::dot(self.page, at, 9.0, colour_map(0.2));
            symbols::diamond(self.page, at, 5.0, colour_map(0.75));
            self.row_note("grey if it was dropped");
        }
        if landmarks > 0 {
            let at = self.row("landmarks", Some(landmarks));
            symbols::pin(self.page, at + Vec2::Y * 11.0);
        }
    }

    fn scale_bar(&mut self, transform: &PlotTransform) {
        let metres = transform.round_length(160.0);
        let size = Vec2::new((metres * transform.pixels_per_metre).round() as f32, 8.0);
        let corner = self.pen - Vec2::Y * 4.0;
        self.page.rectangle(corner, size, DARK);
        self.page.rectangle(corner + Vec2::new(size.x / 2.0, 1.0), Vec2::new(size.x / 2.0 - 1.0, 6.0), WHITE);
        let label = format!("{} m", text::number(metres, metres));
        BODY.write(self.page, &label, self.pen + Vec2::X * (size.x + 10.0), Align::Left);
        self.pen.y += 34.0;
    }

    /// Writes a symbol's name and count, and returns where the symbol goes.
    fn row(&mut self, name: &str, count: Option<usize>) -> Vec2 {
        let start = self.pen;
        BODY.write(self.page, name, start + Vec2::X * INDENT, Align::Left);
        if let Some(count) = count {
            BODY.write(self.page, &text::count(count), start + Vec2::X * WIDTH, Align::Right);
        }
        self.pen.y += 30.0;
        start + Vec2::X * BAR_SIZE.x / 2.0
    }

    /// Writes a note close under the last row.
    fn row_note(&mut self, note: &str) {
        self.pen.y -= 10.0;
        self.note(INDENT, note);
        self.pen.y += 8.0;
    }

    fn note(&mut self, indent: f32, note: &str) {
        NOTE.write(self.page, note, self.pen + Vec2::X * indent, Align::Left);
        self.pen.y += 20.0;
    }
}
