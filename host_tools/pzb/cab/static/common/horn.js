// The horn. Browsers allow sound only after a first touch or key.

const HZ = 620;
const LOUDNESS = 0.07;
const HALF_PERIOD_MS = 250; // of the intermittent tone

let audio, volume;
let pattern = "off";
export let muted = false;

function wake() {
  if (!audio) {
    // An iPhone's silent switch mutes a page's tones, unless they count as media.
    if ("audioSession" in navigator) Object.assign(navigator.audioSession, { type: "playback" });
    audio = new AudioContext();
    const buzzer = new OscillatorNode(audio, { type: "sawtooth", frequency: HZ });
    volume = new GainNode(audio, { gain: 0 });
    buzzer
      .connect(new BiquadFilterNode(audio, { frequency: 4 * HZ }))
      .connect(volume)
      .connect(audio.destination);
    buzzer.start();
    setInterval(follow, HALF_PERIOD_MS / 5);
  }
  if (audio.state !== "running") audio.resume();
}

function follow() {
  const firstHalf = performance.now() % (2 * HALF_PERIOD_MS) < HALF_PERIOD_MS;
  const sounds = !muted && (pattern === "on" || (pattern === "intermittent" && firstHalf));
  volume?.gain.setTargetAtTime(sounds ? LOUDNESS : 0, audio.currentTime, 0.005);
}

export function sound(wanted) {
  if (wanted !== pattern) {
    pattern = wanted;
    follow();
  }
}

export function mute(wanted) {
  muted = wanted;
}

for (const gesture of ["pointerdown", "pointerup", "keydown"]) addEventListener(gesture, wake, true);
