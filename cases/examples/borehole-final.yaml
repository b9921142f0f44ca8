# The design that docs/worked-example.md arrives at.
name: Chainage 0+480, as designed
ground:
  surcharge: 20          # traffic
  water_table: 8         # 6 m above the crown
  layers:                # from the surface down; the last goes on for ever
    - {name: Cemented gravel, thickness: 3, unit_weight: 21, cohesion: 20, friction_angle: 38, permeability: 1e-4}
    - {name: Cemented sand, thickness: 3, unit_weight: 20, cohesion: 18, friction_angle: 34, permeability: 1e-5}
    - {name: Weathered marl, thickness: 17, unit_weight: 21, cohesion: 25, friction_angle: 30, permeability: 1e-6}
    - {name: Marl, unit_weight: 22, cohesion: 80, friction_angle: 34, permeability: 1e-7}
geometry:
  shape: horseshoe
  width: 9
  height: 6.5
  cover: 14
support_classes:         # from the lightest
  A:
    free_span: {length: 1}
    face_bolts: {number: 4, length: 6, capacity: 250, hole_diameter: 100, bond_strength: 150}
  B:
    free_span: {length: 1}
    face_bolts: {number: 30, length: 6, capacity: 250, hole_diameter: 100, bond_strength: 150}
  C:
    free_span: {length: 1}
    face_bolts: {number: 30, length: 6, capacity: 250, hole_diameter: 100, bond_strength: 150}
    umbrella: {diameter: 114.3, thickness: 8, spacing: 0.4, length: 12, overlap: 4}
    drains: {number: 4, length: 12}
support_class: B         # the lightest that `design` proves
support:
  type: open
factors:
  safety_factor: 1.3
expect:
  citygate:
    safety_factor: {min: 1.7, note: The block is unconservative. This margin over 1.3 goes with the proof in 3D.}
    inflow: {max: 1, note: What the pumps at the face are sized for.}
