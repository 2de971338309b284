"""The number of this release. The wheel, the Blender manifest and each job's JSON read it here."""

VERSION = "0.3.0"
