"""Serves a folder on loopback while a command runs: serve.py FOLDER FILE COMMAND...

@URL@ in FILE is replaced by the server's address. Each path that is asked for is printed.
"""

import functools
import http.server
import os
import pathlib
import subprocess
import sys
import threading


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        print("asked for", self.path, flush=True)
        super().do_GET()


folder, file, *command = sys.argv[1:]
server = http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=folder))
threading.Thread(target=server.serve_forever, daemon=True).start()
model = pathlib.Path(file)
model.write_text(model.read_text().replace("@URL@", f"http://127.0.0.1:{server.server_port}"))
sys.exit(subprocess.run(command, env={**os.environ, "no_proxy": "127.0.0.1"}).returncode)
