// The WebSocket to the server. It reconnects for as long as the page is open.

const RETRY_MS = 700;
const SILENCE_MS = 4000; // the server repeats itself twice a second
const START_AGAIN = 4001; // the server no longer knows this cab

export const CHARTS = ["png", "svg", "pdf"];

let socket;

export function send(text) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(text);
}

export const ask = (question) => fetch(question);

export function connect(onMessage, onLost) {
  const mine = (socket = new WebSocket(new URL("link", location.href).href.replace(/^http/, "ws")));
  let watchdog = setTimeout(giveUp, SILENCE_MS);

  function giveUp(event) {
    if (event?.code === START_AGAIN) return location.reload();
    clearTimeout(watchdog);
    mine.onclose = mine.onmessage = null;
    mine.close();
    onLost();
    setTimeout(() => connect(onMessage, onLost), RETRY_MS);
  }

  mine.onclose = giveUp;
  mine.onmessage = (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, SILENCE_MS);
    onMessage(JSON.parse(event.data));
  };
}
