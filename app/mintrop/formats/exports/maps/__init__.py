"""A job for GIS and CAD: its tables, GeoTIFF, GeoPackage, KMZ, LandXML and DXF."""
