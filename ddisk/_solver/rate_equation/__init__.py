"""What `Continuum` and `Streamlines` share: dN_i/dt = P_i f(t) − N_i Σ_j Γ_ij N_j."""
