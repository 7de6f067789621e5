"""What the default solvers of flow shops and hybrid flow shops share: searches on job orders."""
