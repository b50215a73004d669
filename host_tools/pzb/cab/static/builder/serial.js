// Web Serial. Only bytes pass here: the protocol is Python's. They pass through the page and not the worker alone,
// so that a page which hangs or is frozen falls silent, and the board brakes.

import { _ } from "./words.js";

const MICROPYTHON = { usbVendorId: 0x2e8a, usbProductId: 0x0005 };
const OPTIONS = { baudRate: 115200, bufferSize: 16384 }; // USB ignores the rate; the buffer holds the longest reply

/** Why no board can be reached from here, or null. */
export function whatIsMissing() {
  if (!isSecureContext) return _("Browsers allow USB only on pages with HTTPS. Open this one by its HTTPS address.");
  if (!navigator.serial) return _("This browser has no Web Serial. Use Chrome or Edge on a computer.");
  if (!("Suspending" in WebAssembly)) return _("This browser is too old. Use Chrome or Edge from version 137 on.");
  return null;
}

/** The board that the user has chosen before, if it is the only one. */
export async function knownPort() {
  const ports = await navigator.serial.getPorts().catch(() => []);
  const attached = ports.filter((port) => port.connected !== false);
  return attached.length === 1 ? attached[0] : null;
}

/** It must be called for a click. */
export const choosePort = () =>
  navigator.serial.requestPort({ filters: [MICROPYTHON] }).catch((error) => {
    throw new Error(
      error.name === "SecurityError"
        ? _("USB is not allowed here. If this page is part of another, open it in a tab of its own.")
        : _("No board was chosen. If the list is empty, do step 1 first, and use a cable that carries data."),
    );
  });

/**
 * @param {SerialPort} port
 * @param {(bytes: Uint8Array | null) => void} onBytes gets null when the port has gone
 */
export async function open(port, onBytes) {
  await port.open(OPTIONS).catch(() => {
    throw new Error(_("The port cannot be opened. Close Thonny, pzb and other tabs that use the board."));
  });
  await port.setSignals({ dataTerminalReady: true }).catch(() => {}); // MicroPython sends nothing without it
  const writer = port.writable?.getWriter();
  let reader;
  let wanted = true;

  async function readUntilClosed() {
    // After an error that is not fatal, such as an overrun, the port has a new stream.
    while (wanted && port.readable) {
      reader = port.readable.getReader();
      try {
        for (let part; !(part = await reader.read()).done;) onBytes(part.value);
        wanted = false;
      } catch {
      } finally {
        reader.releaseLock();
      }
    }
    onBytes(null);
    await writer?.abort().catch(() => {});
    writer?.releaseLock();
    await port.close().catch(() => {});
  }

  const closed = readUntilClosed();
  return {
    write: (bytes) => writer?.write(bytes).catch(() => {}), // the reader notices a loss
    close() {
      wanted = false;
      reader?.cancel().catch(() => {});
      return closed;
    },
  };
}
