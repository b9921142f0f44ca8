name: Zhao, verification case
ground: {unit_weight: 20, cohesion: 20, friction_angle: 15}
geometry: {shape: city-gate, width: 10, wall_height: 5, arch_angle: 180, cover: 5}
support: {face_pressure: 9.98}  # the published collapse pressure
expect:
  citygate:
    origin: regression
    source: tunnelcalc, on the case of Zhao et al. 2025, section 3
    collapse_pressure: {value: 9.19, tolerance: 0.1, note: Published 9.98.}
    safety_factor: {value: 1.01, tolerance: 0.01, note: Published 0.975 by 3D finite elements.}
    outcrops: true
  bounds-3d:
    origin: regression
    source: tunnelcalc
    static_pressure: {max: 18.3, note: A little over our own result.}
    safety_factor: {max: 0.975, origin: published, source: Zhao et al. 2025}
    kinematic_safety_factor: {min: 0.975, origin: published, source: Zhao et al. 2025}
