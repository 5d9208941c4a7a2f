//! The item types, each of which brings its leaf functions.

use mote_plugin_api::world::Entity;
use mote_plugin_api::{Vec3, register_item};

register_item!(bool, "std::bool", 0x28b15f9c_4126_45ce_b647_f02c909df8e3, "True or false.");
register_item!(i32, "std::int", 0x68265a4f_8bf2_471c_aa7d_f1a58433a933, "A whole number of 32 bits.");
register_item!(f32, "std::float", 0x992509a9_1fdf_4b15_8418_07ba94bbeb7f, "A number.");
register_item!(Vec3, "std::vec3", 0xbfd100ac_1e48_4012_9752_eb457574ee75, "A point or a direction.");
register_item!(
    Entity,
    "std::entity",
    0x3eae480b_c960_4a2c_a304_cb15a1c085d4,
    "Something in the level that has tags."
);
