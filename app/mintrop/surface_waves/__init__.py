"""Multichannel analysis of surface waves (MASW): from ground roll to the shear-wave velocity with depth."""
