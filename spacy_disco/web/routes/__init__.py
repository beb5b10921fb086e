"""The JSON routes, in a file for each screen. All but `POST /parse` are private to the page.

None takes a path: a file is named on the command line, or its content is in the request.
"""
