"""Which failure hurts most?"""
