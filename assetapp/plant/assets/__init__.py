"""The register: sites, assets, nameplates and curves."""
