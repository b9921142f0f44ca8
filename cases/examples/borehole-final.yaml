# The design that docs/worked-example.md arrives at.
name: Chainage 0+480, as designed
ground:
  surcharge: 20          # traffic
  water_table: 26        # below the invert
  layers:                # from the surface down; the last goes on for ever
    - {name: Cemented gravel, thickness: 3, unit_weight: 21, cohesion: 20, friction_angle: 38}
    - {name: Cemented sand, thickness: 3, unit_weight: 20, cohesion: 18, friction_angle: 34}
    - {name: Weathered marl, thickness: 17, unit_weight: 21, cohesion: 14, friction_angle: 32}
    - {name: Marl, unit_weight: 22, cohesion: 80, friction_angle: 34}
geometry:
  shape: horseshoe
  width: 9
  height: 6.5
  cover: 14
free_span:
  length: 1.8            # the round, and the gap to the last shotcrete
  pressure: none
umbrella:
  diameter: 121          # mm
  thickness: 10
  spacing: 0.5           # m
  length: 18
  start: 6               # at the last round under these pipes, 12 m of them is ahead of the face
support:
  face_pressure: 24
expect:
  umbrella:
    safety_factor: {min: 1.3}
    required_lap: {max: 12}
  bounds:                # run by `tunnelcalc check --slow`
    safety_factor: {min: 1.3}
