name: Circle with 2 m unsupported
ground: {unit_weight: 20, cohesion: 15, friction_angle: 30}
geometry: {shape: circle, diameter: 10, cover: 20}
free_span: {length: 2, pressure: none}
expect:
  bounds-3d:
    origin: regression
    source: tunnelcalc
    static_pressure: {max: 6.9, note: A little over our own result.}
    kinematic_pressure: {min: 3.5, note: The rotating block.}
