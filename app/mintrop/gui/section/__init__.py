"""The Section panel and the editor of its model."""
