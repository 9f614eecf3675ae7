// From the earth to the screen: the projection, and the user's panning and zooming.

const EARTH_RADIUS_NM = 3440.065;
const RADIANS = Math.PI / 180;
const MARGIN_PX = 34;
const CLICK_PX = 4;
const KEY_STEP_PX = 60;

// Azimuthal equidistant, so that ranges and bearings from the centre are true. NM east and north.
export function project(centre, latitude, longitude) {
    const from = centre.latitude * RADIANS;
    const to = latitude * RADIANS;
    const turn = (longitude - centre.longitude) * RADIANS;
    const east = Math.cos(to) * Math.sin(turn);
    const north = Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(turn);
    const up = Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(turn);
    const sine = Math.hypot(east, north);
    const scale = sine ? EARTH_RADIUS_NM * Math.atan2(sine, up) / sine : 0;

    return { east: east * scale, north: north * scale };
}

export class View {
    constructor(canvas, onChange, onClick) {
        this.canvas = canvas;
        this.onChange = onChange;
        this.onClick = onClick;
        this.reachNm = 100;
        this.width = this.height = 0;
        this.reset();
        this.listen();
    }

    reset() {
        this.middle = { east: 0, north: 0 };
        this.magnification = 1;
        this.onChange();
    }

    get pixelsPerNm() {
        const radius = Math.max(Math.min(this.width, this.height) / 2 - MARGIN_PX, 1);

        return this.magnification * radius / this.reachNm;
    }

    toScreen({ east, north }) {
        const scale = this.pixelsPerNm;

        return {
            x: this.width / 2 + (east - this.middle.east) * scale,
            y: this.height / 2 - (north - this.middle.north) * scale,
        };
    }

    shows({ x, y }) {
        return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
    }

    pan(right, down) {
        this.middle.east -= right / this.pixelsPerNm;
        this.middle.north += down / this.pixelsPerNm;
        this.onChange();
    }

    // What is at (x, y) stays there.
    zoom(factor, x = this.width / 2, y = this.height / 2) {
        this.pan(this.width / 2 - x, this.height / 2 - y);
        this.magnification = Math.min(Math.max(this.magnification * factor, 0.2), 500);
        this.pan(x - this.width / 2, y - this.height / 2);
    }

    press(key) {
        const actions = {
            "ArrowLeft": () => this.pan(KEY_STEP_PX, 0),
            "ArrowRight": () => this.pan(-KEY_STEP_PX, 0),
            "ArrowUp": () => this.pan(0, KEY_STEP_PX),
            "ArrowDown": () => this.pan(0, -KEY_STEP_PX),
            "+": () => this.zoom(1.5),
            "-": () => this.zoom(1 / 1.5),
        };

        if (actions[key])
            actions[key]();
    }

    listen() {
        const canvas = this.canvas;
        let dragged = 0;

        new ResizeObserver(() => {
            this.width = canvas.clientWidth;
            this.height = canvas.clientHeight;
            this.onChange();
        }).observe(canvas);
        canvas.addEventListener("keydown", event => this.press(event.key));
        canvas.addEventListener("wheel", event => {
            event.preventDefault();
            this.zoom(Math.exp(-event.deltaY / 500), event.offsetX, event.offsetY);
        }, { passive: false });
        canvas.addEventListener("pointerdown", event => {
            dragged = 0;
            canvas.setPointerCapture(event.pointerId);
        });
        canvas.addEventListener("pointermove", event => {
            if (!canvas.hasPointerCapture(event.pointerId))
                return;
            dragged += Math.hypot(event.movementX, event.movementY);
            this.pan(event.movementX, event.movementY);
        });
        canvas.addEventListener("click", event => {
            if (dragged < CLICK_PX)
                this.onClick(event.offsetX, event.offsetY);
        });
    }
}
