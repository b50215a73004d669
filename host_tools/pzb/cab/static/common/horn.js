// The horn, and the voice that some units have in its place. Browsers allow sound only after a first touch or key.

const HZ = 620;
const LOUDNESS = 0.07;
const ALARM_LOUDNESS = 0.5;
const HALF_PERIOD_MS = 250; // of the intermittent tone

let audio, volume;
let pattern = "off";
let words = null;
let voiceFailed = false;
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
    window.speechSynthesis?.getVoices(); // which begins to load them
    setInterval(follow, HALF_PERIOD_MS / 5);
  }
  if (audio.state !== "running") audio.resume();
}

function follow() {
  const firstHalf = performance.now() % (2 * HALF_PERIOD_MS) < HALF_PERIOD_MS;
  const sounds = audio && !muted && !speak() && (pattern === "on" || (pattern !== "off" && firstHalf));
  const loudness = pattern === "alarm" ? ALARM_LOUDNESS : LOUDNESS;
  volume?.gain.setTargetAtTime(sounds ? loudness : 0, audio.currentTime, 0.005);
}

/** Says the words over and over. Returns false if that is left to the horn. No voice of a remote service is used. */
function speak() {
  const speech = pattern !== "off" && words && !voiceFailed && window.speechSynthesis;
  const voice = speech && speech.getVoices().find(({ lang, localService }) => localService && /^de\b|^de_/.test(lang));
  if (voice && !speech.speaking && !speech.pending) {
    const utterance = Object.assign(new SpeechSynthesisUtterance(words), { voice, lang: voice.lang });
    utterance.onerror = ({ error }) => (voiceFailed ||= !["canceled", "interrupted"].includes(error));
    speech.speak(utterance);
  }
  return Boolean(voice);
}

/**
 * @param {"off" | "on" | "intermittent" | "alarm"} wanted
 * @param {string | null} german what a unit with a voice says
 */
export function sound(wanted, german = null) {
  if (wanted !== pattern || german !== words) {
    if (words && german && german !== words) window.speechSynthesis?.cancel(); // the newer warning cannot wait
    [pattern, words] = [wanted, german];
    follow();
  }
}

export function mute(wanted) {
  muted = wanted;
}

for (const gesture of ["pointerdown", "pointerup", "keydown"]) addEventListener(gesture, wake, true);
