//! Fire and the mark it leaves.

use super::noise::{self, Site};
use super::shaping::{REACH, bell, falloff, grey, length, mix, ramp, smoothstep, white};

/// One sheet of burning gas, in the shape of a teardrop.
struct Tongue {
    /// Where its tip is before the draught bends it.
    tip: [f32; 2],
    half_width: f32,
    brightness: f32,
    seed: u32,
}

/// The sheets that overlap to make the flame.
const TONGUES: [Tongue; 3] = [
    Tongue { tip: [0.0, 1.0], half_width: 0.39, brightness: 0.7, seed: 13 },
    Tongue { tip: [-0.34, 0.75], half_width: 0.28, brightness: 0.55, seed: 25 },
    Tongue { tip: [0.36, 0.55], half_width: 0.25, brightness: 0.55, seed: 39 },
];

/// Where every tongue starts.
const FLAME_BASE_Y: f32 = -0.95;

/// A licking flame with a soft round base, inner filaments and torn tips toward +y.
pub(super) fn flame(x: f32, y: f32) -> [f32; 4] {
    // The flow leaves the fuel smoothly and grows turbulent as it rises.
    let turbulence = mix(0.25, 1.0, ramp(FLAME_BASE_Y, 0.5, y));
    let bent_x = x + turbulence * (0.12 * (4.6 * y).sin() + 0.17 * noise::fractal(1.8 * x, 1.7 * y, 2, 5));
    let bent_y = y + turbulence * 0.12 * noise::smooth(3.0 * x, 2.0 * y, 6);

    let sheets: f32 = TONGUES.iter().map(|tongue| tongue.light(bent_x, bent_y)).sum();
    let filaments = bell(noise::fractal(3.6 * bent_x, 1.0 * bent_y, 2, 7), 0.14);
    let root = 0.55 * falloff(length(x, 0.85 * (y + 0.36)), 0.52).powi(2);
    let light = sheets * (0.8 + 1.5 * turbulence * filaments) + root;

    // Saturating like film keeps the detail where the sheets pile up.
    white((1.0 - (-1.3 * light).exp()) * smoothstep(REACH, 0.8, x.abs().max(y.abs())))
}

impl Tongue {
    /// The light that this sheet gives at a point.
    fn light(&self, x: f32, y: f32) -> f32 {
        let [tip_x, tip_y] = self.tip;
        let rise = ramp(FLAME_BASE_Y, tip_y, y);
        if rise == 0.0 || rise == 1.0 {
            return 0.0;
        }
        let across = (x - tip_x * rise.sqrt()) / self.half_width;
        // A teardrop that is widest, at 1, a third of the way up.
        let outline = 2.6 * rise.sqrt() * (1.0 - rise);
        let tearing = rise * noise::fractal(3.8 * x, 1.5 * y, 3, self.seed);
        let depth = outline - across.abs() + 1.1 * tearing - 0.3 * rise.powi(2);

        // The outline is crisp in some stretches and dissolves in others.
        let stretches = noise::smooth(2.5 * x, 2.0 * y, self.seed + 1);
        let crispness = smoothstep(0.05, 0.55, rise) * smoothstep(-0.7, 0.3, stretches);
        let softness = mix(0.8, 0.13, crispness);
        let body = smoothstep(0.0, softness, depth).powi(2);
        // A sheet is brightest along its outline, where it is seen edge-on.
        let rim = 1.0 / (1.0 + (depth / 0.22).powi(2));
        let ends = smoothstep(0.0, 0.35, rise).powi(2) * smoothstep(1.0, 0.45, rise);
        self.brightness * body * mix(0.2, 1.6, rim) * ends
    }
}

/// A blast mark: a dense mottled middle, radial streaks and flung specks.
pub(super) fn scorch(x: f32, y: f32) -> [f32; 4] {
    let radius = length(x, y);
    if radius >= REACH {
        return white(0.0);
    }
    let mottle = noise::fractal(6.0 * x, 6.0 * y, 5, 50);
    // Noise sampled around a circle depends on direction alone and has no seam.
    let around = |frequency: f32, octaves: u32, seed: u32| {
        let scale = frequency / radius.max(1e-3) + 0.5 * radius;
        noise::fractal(x * scale, y * scale, octaves, seed)
    };
    let (lobes, streaks) = (around(1.7, 2, 51), around(7.0, 3, 52));

    let middle = smoothstep(0.62, 0.12, radius - 0.1 * lobes - 0.15 * mottle).powi(2);
    let streak_length = 0.74 + 0.2 * lobes + 0.36 * streaks;
    let rays = ramp(streak_length.max(0.3), 0.15, radius).powi(2) * (0.8 + 0.6 * mottle);
    let spatter =
        (specks(x, y, 9.0, 53) + specks(x, y, 21.0, 54)) * 3.0 * ramp(0.95, 0.4, radius - 0.3 * lobes);
    let soot = 2.4 * middle * (1.0 + 1.2 * mottle).max(0.0) + 3.2 * rays + spatter;

    let alpha = (1.0 - (-soot).exp()) * smoothstep(REACH, 0.72, radius).powi(2);
    grey(mix(0.4, 1.0, smoothstep(-0.55, 0.45, mottle)), alpha)
}

/// Flecks of soot, up to `frequency` to a unit of length, smeared away from the middle.
fn specks(x: f32, y: f32, frequency: f32, seed: u32) -> f32 {
    let radius = length(x, y).max(1e-3);
    let flecks = noise::sites(x * frequency, y * frequency, seed).filter(|site| site.variation > 0.55);
    flecks
        .map(|Site { offset: [offset_x, offset_y], variation, .. }| {
            let outward = (offset_x * x + offset_y * y) / radius;
            let sideways = (offset_x * y - offset_y * x) / radius;
            variation * falloff(length(0.5 * outward, sideways), 0.22 * variation.powi(2))
        })
        .sum()
}
