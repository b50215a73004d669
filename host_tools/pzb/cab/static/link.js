// The WebSocket to the server. It reconnects for as long as the page is open.

const RETRY_MS = 700;
const SILENCE_MS = 4000; // the server repeats itself twice a second

let socket;

export function send(type, values = {}) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ type, ...values }));
}

export function connect(onMessage, onLost) {
  const mine = (socket = new WebSocket(`ws://${location.host}/link`));
  let watchdog = setTimeout(giveUp, SILENCE_MS);

  function giveUp() {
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
