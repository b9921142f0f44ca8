name: Circle in sand
ground: {unit_weight: 10, cohesion: 0, friction_angle: 30}
geometry: {shape: circle, diameter: 10, cover: 20}
expect:
  bounds-3d:
    origin: regression
    source: tunnelcalc
    static_pressure: {max: 15.7, note: A little over our own result.}
    kinematic_pressure: {min: 14.7, note: The rotating block.}
