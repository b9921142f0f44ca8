# A slurry shield in sand under the water table. Try `wedge` for the machine's window, then `compare`.
name: River crossing
ground:
  unit_weight: 18
  saturated_unit_weight: 20
  min_unit_weight: 17    # for the blow-out limit
  cohesion: 0
  friction_angle: 32
  water_table: 3         # m below the surface; negative under a river
  surcharge: 10
geometry:
  shape: circle
  diameter: 9.5
  cover: 18
support:
  face_pressure: 2.7 bar  # total, at the axis
  medium_unit_weight: 12
  control_tolerance: 10   # kPa; 30 suits earth pressure balance
expect:                   # a design office's own criteria: CI fails the section if one is not met
  citygate:
    safety_factor: {min: 1.5}
  wedge:
    safety_factor: {min: 1.3}
