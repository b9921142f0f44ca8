# The case of docs/worked-example.md: a top heading, from a borehole log.
name: Chainage 0+480
ground:
  surcharge: 20          # traffic
  water_table: 26        # drawn down below the invert
  layers:                # from the surface down; the last goes on for ever
    - {name: Fill, thickness: 2, unit_weight: 18, cohesion: 0, friction_angle: 28}
    - {name: Silty sand, thickness: 4, unit_weight: 19, cohesion: 5, friction_angle: 32}
    - {name: Weathered marl, thickness: 17, unit_weight: 21, cohesion: 14, friction_angle: 30}
    - {name: Marl, unit_weight: 22, cohesion: 80, friction_angle: 34}
geometry:
  shape: horseshoe
  width: 9
  height: 6.5
  cover: 14
free_span:
  length: 2.5            # the round, and the gap to the last shotcrete
  pressure: none
support:
  face_pressure: 25      # from the face bolts
expect:
  citygate:
    safety_factor: {min: 1.3}
