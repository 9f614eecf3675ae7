// The plan view. A track is drawn where it was last reported, as on a radar display, so a frame is
// needed only when data comes or the view moves.

import { KINDS, drawSymbols, kindOf, nameOf, styleOf } from "./symbols.js";
import { View, project } from "./view.js";

const MAP_STYLES = {
    surveillance: { dash: [], width: 1.5, fill: 0.06 },
    lockout: { dash: [9, 7], width: 1.3, fill: 0 },
    datalink: { dash: [2, 5], width: 1.8, fill: 0 },
    member: { dash: [], width: 1, fill: 0.05 },
    outsider: { dash: [5, 5], width: 1, fill: 0 },
};
const RING_STEPS_NM = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500];
const RING_GAP_PX = 60;
const VECTOR_S = 60;
const PICK_PX = 16;
const LABEL = { gap: 8, letter: 6, height: 24, cell: 6 };
const DIMMED = 0.2;

const keyOf = track => `${track.number} ${track.address}`;

export class Plan {
    constructor(canvas, onSelection) {
        this.canvas = canvas;
        this.context = canvas.getContext("2d");
        this.onSelection = onSelection;
        this.maps = null;
        this.targets = [];
        this.members = new Set();
        this.sought = "";
        this.selectedKey = null;
        this.frame = 0;
        this.view = new View(canvas, () => this.redraw(), (x, y) => this.pick(x, y));
    }

    setMaps(maps) {
        const place = ([latitude, longitude]) => project(maps.centre, latitude, longitude);
        const outline = rings => rings.map(ring => ring.map(place));

        this.maps = {
            centre: maps.centre,
            hasSite: maps.has_site,
            own: Object.entries(maps.own).map(([name, rings]) => ({ name, rings: outline(rings) })),
            nodes: maps.nodes.map(node => ({
                id: node.id,
                centre: place([node.centre.latitude, node.centre.longitude]),
                rings: outline(node.surveillance),
            })),
        };
        const points = (maps.has_site ? this.maps.own : this.maps.nodes)
            .flatMap(map => map.rings.flat());
        const reach = points.reduce((far, at) => Math.max(far, Math.hypot(at.east, at.north)), 0);
        this.view.reachNm = reach || this.view.reachNm;
        this.redraw();
    }

    setTraffic(tracks, nodes) {
        this.members = new Set(nodes.filter(node => node.member).map(node => node.id));
        this.targets = tracks.map(track => this.targetOf(track));
        this.select(this.selectedKey);
    }

    // The vector's end is projected too, since north at the aircraft is not the top of the screen.
    targetOf(track) {
        const { latitude, longitude } = track;
        const heading = track.heading_deg * Math.PI / 180;
        const degrees = track.speed_kt * VECTOR_S / 3600 / 60;
        const eastward = degrees * Math.sin(heading) / Math.cos(latitude * Math.PI / 180);

        return {
            track,
            kind: kindOf(track),
            at: project(this.maps.centre, latitude, longitude),
            ahead: project(this.maps.centre, latitude + degrees * Math.cos(heading),
                longitude + eastward),
        };
    }

    matches({ track }) {
        return !this.sought || [track.callsign, track.address, track.mode_a]
            .some(text => text && text.toUpperCase().includes(this.sought));
    }

    find(text) {
        this.sought = text.trim().toUpperCase();
        const found = this.targets.filter(target => this.matches(target));
        this.select(this.sought && found.length === 1 ? keyOf(found[0].track) : null);
    }

    pick(x, y) {
        let nearest = { distance: PICK_PX, key: null };

        for (const target of this.targets) {
            const at = this.view.toScreen(target.at);
            const distance = Math.hypot(at.x - x, at.y - y);

            if (distance < nearest.distance)
                nearest = { distance, key: keyOf(target.track) };
        }
        this.select(nearest.key);
    }

    select(key) {
        this.selectedKey = key;
        this.selected = key && this.targets.find(target => keyOf(target.track) === key);
        this.onSelection(this.selected ? this.selected.track : null);
        this.redraw();
    }

    redraw() {
        this.frame = this.frame || requestAnimationFrame(() => {
            this.frame = 0;
            if (this.maps)
                this.draw();
        });
    }

    draw() {
        const { canvas, context, view } = this;
        const width = Math.round(view.width * devicePixelRatio);
        const height = Math.round(view.height * devicePixelRatio);
        const taken = new Set();

        if (canvas.width !== width || canvas.height !== height)
            Object.assign(canvas, { width, height });
        context.resetTransform();
        context.clearRect(0, 0, width, height);
        context.scale(devicePixelRatio, devicePixelRatio);
        context.font = `10px ${styleOf("mono")}`;
        context.textBaseline = "middle";
        if (this.maps.hasSite)
            this.drawRings(taken);
        for (const node of this.maps.nodes)
            this.drawMap(node.rings, this.mapStyleOf(node));
        for (const map of this.maps.own)
            this.drawMap(map.rings, map.name);
        this.drawTargets(taken);
        for (const node of this.maps.nodes)
            this.drawName(node.id, node.centre, this.mapStyleOf(node));
    }

    mapStyleOf(node) {
        return this.members.has(node.id) ? "member" : "outsider";
    }

    drawRings(taken) {
        const { context, view } = this;
        const { x, y } = view.toScreen({ east: 0, north: 0 });
        const scale = view.pixelsPerNm;
        const step = RING_STEPS_NM.find(nm => nm * scale >= RING_GAP_PX) || view.reachNm;
        const edge = view.reachNm * scale;
        const away = Math.hypot(x - view.width / 2, y - view.height / 2);
        const corner = Math.hypot(view.width, view.height) / 2;
        const first = Math.max(Math.floor((away - corner) / (step * scale)), 1);
        const write = (text, across, down) => {
            const width = text.length * LABEL.letter;

            claim(taken, across - width / 2, down, width);
            context.fillText(text, across, down);
        };

        context.save();
        context.textAlign = "center";
        context.strokeStyle = styleOf("line");
        context.fillStyle = styleOf("faint");
        context.beginPath();
        for (let ring = first; ring * step * scale < Math.min(edge + 1, away + corner); ring++) {
            const radius = ring * step * scale;

            context.moveTo(x + radius, y);
            context.arc(x, y, radius, 0, 2 * Math.PI);
            write(`${Number((ring * step).toFixed(1))} NM`, x + 24, y - radius + 10);
        }
        for (let degrees = 0; degrees < 360; degrees += 10) {
            const angle = degrees * Math.PI / 180;
            const at = radius => [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];

            context.moveTo(...at(degrees % 30 ? edge : 0));
            context.lineTo(...at(edge + 7));
            if (degrees % 30 === 0)
                write(String(degrees).padStart(3, "0"), ...at(edge + 20));
        }
        context.stroke();
        context.restore();
    }

    drawMap(rings, name) {
        const { context, view } = this;
        const { dash, width, fill } = MAP_STYLES[name];

        context.save();
        context.beginPath();
        for (const ring of rings) {
            ring.map(point => view.toScreen(point))
                .forEach(({ x, y }, i) => i ? context.lineTo(x, y) : context.moveTo(x, y));
            context.closePath();
        }
        context.fillStyle = context.strokeStyle = styleOf(name);
        context.lineWidth = width;
        context.setLineDash(dash);
        context.globalAlpha = 0.8;
        context.stroke();
        context.globalAlpha = fill;
        if (fill)
            context.fill("evenodd");
        context.restore();
    }

    drawName(text, centre, mapStyle) {
        const { context, view } = this;
        const at = view.toScreen(centre);
        const x = Math.min(Math.max(at.x, 34), view.width - 34);
        const y = Math.min(Math.max(at.y, 16), view.height - 16);

        context.save();
        context.font = `bold 12px ${styleOf("mono")}`;
        context.textAlign = "center";
        const width = context.measureText(text).width + 12;
        context.fillStyle = styleOf(mapStyle);
        context.fillRect(x - width / 2, y - 10, width, 19);
        context.fillStyle = styleOf("ground");
        context.fillText(text, x, y);
        context.restore();
    }

    drawTargets(taken) {
        const { context, view } = this;
        const marks = this.targets
            .map(target => ({ target, ...view.toScreen(target.at), lit: this.matches(target) }))
            .filter(mark => view.shows(mark));
        const groups = KINDS.map(kind => [kind, marks.filter(mark => mark.target.kind === kind)]);

        for (const [kind, group] of [...groups].reverse()) {
            this.drawMarks(kind, group.filter(mark => !mark.lit), DIMMED);
            this.drawMarks(kind, group.filter(mark => mark.lit), 1);
        }
        marks.filter(mark => mark.lit).forEach(({ x, y }) => taken.add(cellAt(x, y)));
        for (const [kind, group] of groups) {
            context.fillStyle = styleOf(kind.flag);
            context.globalAlpha = kind.flag === "tracked" ? 0.7 : 1;
            for (const mark of group.filter(each => each.lit))
                this.drawLabel(mark, taken);
        }
        context.globalAlpha = 1;
        if (this.selected) {
            const { x, y } = view.toScreen(this.selected.at);

            context.strokeStyle = styleOf("text");
            context.beginPath();
            context.arc(x, y, 11, 0, 2 * Math.PI);
            context.stroke();
        }
    }

    drawMarks(kind, marks, alpha) {
        const { context, view } = this;

        context.globalAlpha = alpha;
        drawSymbols(context, kind, marks);
        context.globalAlpha = alpha / 2;
        context.lineWidth = 1;
        for (const { x, y, target } of marks) {
            const end = view.toScreen(target.ahead);

            context.beginPath();
            context.moveTo(x, y);
            context.lineTo(end.x, end.y);
            context.stroke();
        }
    }

    // A label that would cover another, or a symbol, on both sides waits for the user to zoom in.
    drawLabel({ x, y, target: { track } }, taken) {
        const name = nameOf(track);
        const width = name.length * LABEL.letter;
        const left = [x + LABEL.gap, x - LABEL.gap - width]
            .find(side => claim(taken, side, y, width));

        if (left === undefined)
            return;
        this.context.fillText(name, left, y - 5);
        if (track.flight_level !== null)
            this.context.fillText(Math.round(track.flight_level), left, y + 6);
    }
}

// Takes the cells under a label, if all are free.
function claim(taken, left, middle, width) {
    const cells = [];

    for (let right = 0; right <= width; right += LABEL.cell) {
        for (let down = -LABEL.height / 2; down <= LABEL.height / 2; down += LABEL.cell) {
            cells.push(cellAt(left + right, middle + down));
            if (taken.has(cells[cells.length - 1]))
                return false;
        }
    }
    cells.forEach(cell => taken.add(cell));
    return true;
}

function cellAt(x, y) {
    return Math.floor(x / LABEL.cell) * 4096 + Math.floor(y / LABEL.cell);
}
