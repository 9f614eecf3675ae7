// Asks the daemon for its state once a second, and hands it to the plan view and the panels.

import { showGone, showLegend, showLive, showSelected } from "./panels.js";
import { Plan } from "./plan.js";

const PERIOD_MS = 1000;
const TIMEOUT_MS = 4000;

const plan = new Plan(document.querySelector("#plan > canvas"), showSelected);
let mapsDigest = null;
let lastAnswer = null;

async function get(path) {
    const response = await fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });

    if (!response.ok)
        throw new Error(`status ${response.status}`);
    return response.json();
}

// Null if the daemon does not answer.
async function ask() {
    try {
        const live = await get("live.json");

        return { live, maps: live.maps_digest === mapsDigest ? null : await get("maps.json") };
    } catch (error) {
        return null;
    }
}

function show({ live, maps }) {
    lastAnswer = new Date();
    if (maps) {
        mapsDigest = maps.digest;
        plan.setMaps(maps);
    }
    plan.setTraffic(live.tracks, live.status.cluster.nodes);
    showLive(live);
    showLegend(live.tracks);
}

async function poll() {
    const answer = document.hidden && lastAnswer ? undefined : await ask();

    setTimeout(poll, PERIOD_MS);
    if (answer)
        show(answer);
    else if (answer === null)
        showGone(lastAnswer);
}

document.querySelector("#find").addEventListener("input", event => plan.find(event.target.value));
document.querySelector("#zoom-in").addEventListener("click", () => plan.view.zoom(1.5));
document.querySelector("#zoom-out").addEventListener("click", () => plan.view.zoom(1 / 1.5));
document.querySelector("#fit").addEventListener("click", () => plan.view.reset());
poll();
