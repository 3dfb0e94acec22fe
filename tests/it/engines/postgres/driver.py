"""Creates the functions on standard input through the driver that is named, and calls them amid work of its own."""

import importlib
import sys

connection = importlib.import_module(sys.argv[1]).connect("")
cursor = connection.cursor()


def show(query: str, *arguments: str) -> None:
    cursor.execute(query, arguments)
    assert [column.name for column in cursor.description] == ["source", "target"]
    for row in cursor.fetchall():
        print(*row, sep="|")


cursor.execute(sys.stdin.read())
connection.commit()
show("SELECT * FROM trips()")
cursor.execute("INSERT INTO a VALUES (%s, 'y')", ["x'%s"])
show("SELECT * FROM trips(%s)", "x'%s")
connection.rollback()
print("rolled back")
show("SELECT * FROM trips()")
