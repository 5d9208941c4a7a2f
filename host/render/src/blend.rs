//! A draw list's blend states, as wgpu takes them.

use mote_draw::{BlendFactor, BlendState};
use wgpu::{BlendComponent, BlendOperation};

fn factor(factor: BlendFactor) -> wgpu::BlendFactor {
    match factor {
        BlendFactor::Zero => wgpu::BlendFactor::Zero,
        BlendFactor::One => wgpu::BlendFactor::One,
        BlendFactor::SrcColor => wgpu::BlendFactor::Src,
        BlendFactor::OneMinusSrcColor => wgpu::BlendFactor::OneMinusSrc,
        BlendFactor::SrcAlpha => wgpu::BlendFactor::SrcAlpha,
        BlendFactor::OneMinusSrcAlpha => wgpu::BlendFactor::OneMinusSrcAlpha,
        BlendFactor::DstColor => wgpu::BlendFactor::Dst,
        BlendFactor::OneMinusDstColor => wgpu::BlendFactor::OneMinusDst,
    }
}

fn sum(factors: [BlendFactor; 2]) -> BlendComponent {
    let [src_factor, dst_factor] = factors.map(factor);
    BlendComponent { src_factor, dst_factor, operation: BlendOperation::Add }
}

/// Blends colours with these factors of the source and the destination, and leaves the target's alpha as it is.
pub(crate) fn keeping_alpha(factors: [BlendFactor; 2]) -> wgpu::BlendState {
    wgpu::BlendState { color: sum(factors), alpha: sum([BlendFactor::Zero, BlendFactor::One]) }
}

pub(crate) fn blend_state(state: BlendState) -> wgpu::BlendState {
    let color = keeping_alpha([state.source, state.destination]);
    if state.writes_alpha { wgpu::BlendState { alpha: BlendComponent::OVER, ..color } } else { color }
}
