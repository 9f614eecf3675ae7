// All of the page but the plan view. What the daemon sends only ever becomes text nodes.

import { KINDS, drawSymbols, kindOf, nameOf } from "./symbols.js";

const NONE = "–";

const find = selector => document.querySelector(selector);
const twoDigits = number => String(Math.floor(number)).padStart(2, "0");

function element(tag, className, ...children) {
    const node = document.createElement(tag);

    if (className)
        node.className = className;
    node.append(...children.map(child => child === null ? NONE : child));
    return node;
}

// Leaves alone what has not changed, so that the user can select and copy it.
function fill(selector, children) {
    const parent = find(selector);

    children.forEach((child, i) => {
        const old = parent.childNodes[i];
        const fresh = child instanceof Node ? child : document.createTextNode(child);

        if (!old)
            parent.append(fresh);
        else if (!old.isEqualNode(fresh))
            old.replaceWith(fresh);
    });
    while (parent.childNodes.length > children.length)
        parent.lastChild.remove();
}

function setText(selector, text) {
    fill(selector, [text]);
}

// A fact whose value is null is left out.
function setFacts(selector, facts) {
    fill(selector, Object.entries(facts).filter(([, value]) => value !== null)
        .flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]));
}

function row(...cells) {
    return element("tr", "", ...cells.map(([text, className]) => element("td", className, text)));
}

function noteRow(text) {
    const line = row([text, "note"]);

    line.firstChild.colSpan = 6;
    return line;
}

function duration(seconds) {
    if (seconds < 60)
        return `${Math.floor(seconds)} s`;
    if (seconds < 3600)
        return `${Math.floor(seconds / 60)} min`;
    if (seconds < 86400)
        return `${Math.floor(seconds / 3600)} h ${twoDigits(seconds / 60 % 60)}`;
    return `${Math.floor(seconds / 86400)} d ${Math.floor(seconds / 3600 % 24)} h`;
}

function timeOfDay(seconds) {
    return `${[seconds / 3600, seconds / 60 % 60, seconds % 60].map(twoDigits).join(":")} UTC`;
}

function setHealth(text, isGood, station) {
    setText("#health", text);
    find("#health").className = `badge ${isGood ? "good" : "bad"}`;
    document.title = `${isGood ? "" : `${text} · `}modesd ${station}`;
}

function sensorText(sensor) {
    if (!sensor)
        return "none (controller)";
    return sensor.working ? `${sensor.driver}, ${sensor.scan_period_s.toFixed(1)} s scan` : "down";
}

function codeText(status) {
    if (status.si_code !== null)
        return `SI ${status.si_code}`;
    return status.ii_code === null ? NONE : `II ${status.ii_code}`;
}

function showStatus(status) {
    setHealth(status.healthy ? "Healthy" : "Alarm", status.healthy, status.station);
    setText("#station", status.station);
    setText("#code", codeText(status));
    setText("#tracks", status.tracks);
    setText("#sensor", sensorText(status.sensor));
    setText("#uptime", duration(status.uptime_s));
    setText("#time", timeOfDay(status.time_of_day_s));
    setText("#version", `modesd ${status.version}`);
    find("#alarms").hidden = status.healthy;
    fill("#alarms ul", status.alarms.map(alarm =>
        element("li", "", element("b", "", `${alarm.function}: `), alarm.trouble)));
}

function showCluster(cluster) {
    const mode = element("b", "", `${cluster.mode}, state ${cluster.state}`);

    setFacts("#cluster dl", cluster.states_digest === null ? { Mode: "none is configured" } : {
        "Mode": mode,
        "Since": `${duration(cluster.in_state_s)} ago: ${cluster.cause}`,
        "Members": cluster.members.join(", ") || NONE,
        "Controller": cluster.controller,
        "Held in state": cluster.held_state,
        "Handovers": `${cluster.handovers_given} given, ${cluster.handovers_taken} taken`,
        "States digest": element("span", "mono", cluster.states_digest),
    });
}

function peerRows(peer) {
    const main = row([peer.id, peer.up ? "up" : "down"], [peer.role], [peer.state],
        [duration(peer.in_state_s), "number"], [peer.received, "number"], [peer.sent, "number"]);

    main.title = `${peer.function}, ${peer.address || "no address"}`;
    if (!peer.last_error)
        return [main];
    return [main, noteRow(`${duration(peer.last_error_s)} ago: ${peer.last_error}`)];
}

function requestRow(request) {
    const kind = request.number === null ? request.kind : `${request.kind} ${request.number}`;
    const line = row([request.peer], [kind], [request.address, "mono"], [request.state],
        [duration(request.age_s), "number"]);

    line.title = request.detail || "";
    return line;
}

export function showLive({ status, peers, requests }) {
    document.body.classList.remove("gone");
    find("#gone").hidden = true;
    showStatus(status);
    showCluster(status.cluster);
    setText("#peers small", `${status.peers.up} of ${status.peers.configured} up`);
    fill("#peers tbody", peers.flatMap(peerRows));
    find("#peers table").hidden = !peers.length;
    setText("#requests small", requests.length < status.requests
        ? `${requests.length} of ${status.requests}` : status.requests || "none");
    fill("#requests tbody", requests.map(requestRow));
    find("#requests table").hidden = !requests.length;
}

export function showGone(lastAnswer) {
    const since = lastAnswer &&
        ` What you see is from ${timeOfDay(lastAnswer.getTime() / 1000 % 86400)}.`;

    document.body.classList.add("gone");
    setText("#gone", `modesd does not answer.${since || ""} Trying again.`);
    find("#gone").hidden = false;
    setHealth("No answer", false, find("#station").textContent);
}

function legendEntry(kind) {
    const symbol = element("canvas");
    const entry = element("li", kind.flag, symbol, kind.title, element("b"));

    symbol.width = symbol.height = 28;
    symbol.getContext("2d").scale(2, 2);
    drawSymbols(symbol.getContext("2d"), kind, [{ x: 7, y: 7 }]);
    return entry;
}

export function showLegend(tracks) {
    const kinds = tracks.map(kindOf);

    if (!find("#track-legend li"))
        fill("#track-legend", KINDS.map(legendEntry).reverse());
    for (const kind of KINDS)
        setText(`#track-legend .${kind.flag} b`, kinds.filter(each => each === kind).length);
}

export function showSelected(track) {
    find("#selected").hidden = !track;
    if (!track)
        return;
    setText("#selected h2", nameOf(track));
    setFacts("#selected dl", {
        "Track": track.number,
        "Address": track.address,
        "Mode A": track.mode_a,
        "Flight level": track.flight_level,
        "Position": `${track.range_nm.toFixed(1)} NM at ${track.azimuth_deg.toFixed(1)}°`,
        "Velocity": track.speed_kt === null ? null
            : `${Math.round(track.speed_kt)} kt to ${Math.round(track.heading_deg)}°`,
        "Updated": `${duration(track.age_s)} ago`,
        "State": track.flags.join(", ") || "tracked",
    });
}
