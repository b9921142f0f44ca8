# The base case of an alignment. Each row of drive.csv overrides some of these values.
name: Hill drive
ground:
  unit_weight: 20
  cohesion: 30
  friction_angle: 30
geometry:
  shape: city-gate
  width: 9
  wall_height: 3.5
  arch_angle: 180
  cover: 15
free_span:
  length: 1.2
  pressure: none
support:
  face_pressure: 0       # an open face
span_lem:
  rock_grade: V
expect:
  freespan:
    status: no_collapse_found
