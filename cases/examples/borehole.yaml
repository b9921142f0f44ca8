# The case of docs/worked-example.md: a top heading, from an invented borehole log.
name: Chainage 0+480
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
support:
  face_pressure: 20      # what the face bolts give
expect:
  design:
    target_safety_factor: 1.3
    steel_mass: {max: 100, note: An umbrella of moderate weight must be enough.}
