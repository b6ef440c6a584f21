code: {n: 64, overlap: 21, coupling: direct}
