# An invented pipe jack under a railway, with a load of finite size and a limit on the settlement.
name: Pipe jack under a railway
ground:
  water_table: 5
  loads:
    - {name: Track, pressure: 50, length: 3}      # it crosses the tunnel, so it has no width
  layers:
    - {name: Embankment fill, thickness: 4, unit_weight: 18, cohesion: 2, friction_angle: 28}
    - {name: Loose sand, unit_weight: 17, saturated_unit_weight: 19, cohesion: 0, friction_angle: 30}
geometry: {shape: circle, diameter: 2.4, cover: 6.5}
support: {type: slurry, medium_unit_weight: 11, face_pressure: 55}
factors: {safety_factor: 1.5}
settlement: {volume_loss: 2, limit: 10}
expect:
  settlement:
    max_settlement: {value: 13.4, tolerance: 0.1, note: That is over the limit.}
