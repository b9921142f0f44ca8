# An invented road tunnel with three support classes. road-portal.csv has four of its chainages.
name: North portal
ground:
  water_table: 9
  layers:
    - {name: Colluvium, thickness: 5, unit_weight: 19, cohesion: 8, friction_angle: 28, permeability: 1e-5}
    - {name: Weathered mudstone, thickness: 12, unit_weight: 21, cohesion: 25, friction_angle: 27, permeability: 1e-6}
    - {name: Mudstone, unit_weight: 24, gsi: 30, ucs: 8, mi: 7, permeability: 1e-7}
geometry: {shape: horseshoe, width: 13, height: 10.5, cover: 6}
support: {type: open}
factors: {safety_factor: 1.3}
support_classes:                  # from the lightest
  A:
    free_span: {length: 1.5}
  B:
    free_span: {length: 1}
    face_bolts: {number: 50, length: 6, capacity: 300, hole_diameter: 100, bond_strength: 120}
  C:
    free_span: {length: 1}
    face_bolts: {number: 80, length: 8, capacity: 300, hole_diameter: 100, bond_strength: 120, plate_capacity: 50}
    umbrella: {diameter: 114.3, thickness: 8, spacing: 0.3, length: 15, overlap: 5}
    drains: {number: 6, length: 15}
expect:
  design:                         # run by `tunnelcalc check --slow`
    support_class_proven: true
