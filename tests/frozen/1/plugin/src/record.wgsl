fn frozen_diamond(view: View, position: vec3f, size: f32, color: vec4f) -> Record {
    var own: Record;
    own.vectors[0] = vec4(position, size);
    own.vectors[1] = color;
    return own;
}
