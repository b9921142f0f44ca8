name: Circle with 3 m under the face pressure
ground: {unit_weight: 20, cohesion: 5, friction_angle: 35}
geometry: {shape: circle, diameter: 10, cover: 20}
free_span: {length: 3, pressure: face}
expect:
  bounds-3d:
    origin: regression
    source: tunnelcalc
    static_pressure: {max: 17.5, note: A little over our own result.}
    kinematic_pressure: {min: 15.0, note: The rotating block.}
