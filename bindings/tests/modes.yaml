code: {n: 64, coupling: direct, modes: [52, 56, 58], block_modes: [2, 0, 1]}
