# Undrained clay: the friction angle is 0, and the cohesion is the undrained strength. Try `clay`.
name: Metro drive in clay
ground:
  unit_weight: 18
  cohesion: 45
  friction_angle: 0
  surcharge: 20
geometry:
  shape: circle
  diameter: 6.5
  cover: 16
support:
  face_pressure: 200
expect:
  clay:
    safety_factor: {min: 1.5}
