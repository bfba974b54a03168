"""A station without hardware. Its public interface is `sunlog simulate` and `sunlog demo`.

weather or replay -> timeline -> conditions -> devices -> terminal -> lines
                                     ^-- faults --^
"""
