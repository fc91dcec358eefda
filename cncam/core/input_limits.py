"""The sizes past which input is refused at once. All are far above real use."""

MAX_FILE_BYTES = 64 * 2**20
MAX_SETTINGS_BYTES = 2**20  # a job or machine file
MAX_ROWS = 200_000  # of a table or a list of points, read or written
MAX_BLOCKS = 1_000_000  # of a program, read or written
MAX_PASSES = 10_000  # of a cutter, down one wall
MAX_DXF_NESTING = 16
MAX_DXF_ENTITIES = 200_000
MAX_LENGTH = 100_000.0  # mm
MAX_ANGLE = 1_000_000  # degrees, of a segment
MIN_LENGTH = 0.00001  # mm, of a size, a step or a feed that must be above 0
MIN_ANGLE = 0.00001  # degrees, likewise
MIN_TOLERANCE = 0.00005  # mm
