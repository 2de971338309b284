"""Rooms written as text: lists of corners, and tape surveys.

Every word and number is understood, or reading stops and names the line. The one exception is a
remark, which holds no measurement, and those are reported.
"""
