# An invented slurry drive under a tidal river. estuary.csv has its sections, with both tides.
name: Estuary crossing
ground:
  surface_level: 5
  water_level: 2.5
  water_unit_weight: 10.1
  layers:
    - {name: Alluvium, base_level: -4, unit_weight: 16.5, min_unit_weight: 15.5, undrained_strength: 25}
    - {name: Gravel, base_level: -13, unit_weight: 20.5, min_unit_weight: 19.5, cohesion: 0, friction_angle: 35, d10: 0.4}
    - {name: Chalk, unit_weight: 20, min_unit_weight: 19, cohesion: 20, friction_angle: 34}
geometry: {shape: circle, diameter: 8.2, axis_level: -20}
support: {type: slurry, medium_unit_weight: 11.5, slurry_yield_point: 30, face_pressure: 2.8 bar}
expect:
  wedge:
    min_air_pressure_half: {max: 330, note: What the air lock is rated for.}
