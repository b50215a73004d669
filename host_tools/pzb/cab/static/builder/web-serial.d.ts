/** The part of Web Serial that is used. */
declare global {
  interface SerialPort {
    readable: ReadableStream<Uint8Array> | null;
    writable: WritableStream<Uint8Array> | null;
    connected?: boolean;
    open(options: { baudRate: number; bufferSize: number }): Promise<void>;
    setSignals(signals: { dataTerminalReady: boolean }): Promise<void>;
    close(): Promise<void>;
  }
  interface Navigator {
    serial: {
      getPorts(): Promise<SerialPort[]>;
      requestPort(options: { filters: { usbVendorId: number; usbProductId: number }[] }): Promise<SerialPort>;
    };
  }
}
export {};
