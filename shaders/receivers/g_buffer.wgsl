// What decals fall on, as the G-buffer has it.

@group(2) @binding(0) var mote_scene_normal: MoteFloatTexture;
@group(2) @binding(1) var mote_scene_mask: MoteUintTexture;

fn mote_receiver(texel: vec2<i32>) -> MoteReceiver {
    let mask = textureLoad(mote_scene_mask, texel, mote_sample);
    return MoteReceiver(textureLoad(mote_scene_normal, texel, mote_sample).xyz, mask.x | (mask.y << 16u));
}
