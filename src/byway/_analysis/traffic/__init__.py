"""What overloads, and under which failure?"""
