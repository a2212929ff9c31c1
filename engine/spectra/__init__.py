"""Light as a function of wavelength, in nanometres: how it is sampled, upsampled from RGB and emitted."""
