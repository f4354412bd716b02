"""The Lyon benchmark's files (Aguiar Melgarejo et al., 2015)."""
