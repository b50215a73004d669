"""`navigator.serial` for a page in Chromium, joined to a board's socket, with the refusals of its specification."""

import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

SCRIPT = """(address) => {
  const refusal = (name) => new DOMException(name, name);
  let state = "closed", link, readable, writable, signals = {};
  const port = {
    connected: true,
    get readable() { return state === "opened" ? readable : null; },
    get writable() { return state === "opened" ? writable : null; },
    async open({ baudRate }) {
      if (state !== "closed") throw refusal("InvalidStateError");
      if (!baudRate) throw new TypeError("baudRate");
      link = Object.assign(new WebSocket(address), { binaryType: "arraybuffer" });
      await new Promise((resolve, reject) => {
        [link.onmessage, link.onclose] = [resolve, () => reject(refusal("NetworkError"))];
      });
      readable = new ReadableStream({
        start(stream) {
          link.onmessage = ({ data }) => readable && signals.dataTerminalReady && stream.enqueue(new Uint8Array(data));
          link.onclose = () => { stream.error(refusal("NetworkError")); readable = null; };
        },
        cancel() { readable = null; },
      });
      writable = new WritableStream({ write: (bytes) => link.send(bytes) });
      [state, signals] = ["opened", {}];
    },
    async setSignals(given) {
      if (state !== "opened") throw refusal("InvalidStateError");
      signals = given;
    },
    async close() {
      if (state !== "opened") throw refusal("InvalidStateError");
      if (readable?.locked || writable.locked) throw new TypeError("a stream is locked");
      await new Promise((resolve) => link.readyState === 3 ? resolve() : (link.onclose = resolve, link.close()));
      state = "closed";
    },
  };
  const serial = {
    getPorts: async () => (sessionStorage.granted ? [port] : []),
    async requestPort({ filters }) {
      if (!navigator.userActivation.isActive) throw refusal("SecurityError");
      if (!filters.some((one) => one.usbVendorId === 0x2e8a && one.usbProductId === 5)) throw refusal("NotFoundError");
      sessionStorage.granted = true;
      return port;
    },
  };
  Object.defineProperty(navigator, "serial", { value: serial });
}"""


@contextmanager
def joined(context, url):
    """The context must bypass the site's content security policy, which allows no WebSocket."""

    def relay(page):
        with suppress(OSError, ConnectionClosed), socket.create_connection(("127.0.0.1", urlsplit(url).port)) as board:
            board.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            page.send(b"")
            threading.Thread(target=to_page, args=(board, page), daemon=True).start()
            try:
                for data in page:
                    board.sendall(data)
            finally:
                board.shutdown(socket.SHUT_RDWR)

    def to_page(board, page):
        with suppress(OSError, ConnectionClosed):
            while data := board.recv(4096):
                page.send(data)
        page.close()

    with serve(relay, "127.0.0.1", 0, compression=None) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        context.add_init_script(f"({SCRIPT})('ws://127.0.0.1:{server.socket.getsockname()[1]}')")
        yield
