/** @file The shapes of the data. Points are millimetres with y up, unless said otherwise. */

/**
 * @typedef {number[]} Point
 * @typedef {Point[]} Ring
 * @typedef {string | number | boolean | number[] | null} Value
 * @typedef {{ middle: Point, size: number[], ring: Ring }} Hole
 * @typedef {{ corners: Ring, holes: Hole[], door: Point | null }} Room
 * @typedef {{ key: string, name: string, kind: "photo" | "plan" | "floor" }} Upload
 * @typedef {{ message: string, fields: string[] }} Fault
 * @typedef {{ level: "info" | "warning" | "doubt", topic: string, text: string }} Note
 * @typedef {{ index: number, next: number, length: number, middle: Point, outward: Point }} Side
 * @typedef {{ room: Room, centre: Point, notes: Note[], isImperial: boolean }} Found
 */

/**
 * A design holds everything that Undo takes back.
 * @typedef {object} Design
 * @property {Room} room
 * @property {Record<string, Value>} options It has only the options that were set, whatever their values.
 * @property {string[]} colours
 * @property {(number | string)[]} shares
 * @property {number[][]} picks Each is a tile's centre in the pattern's edges, and a colour's index.
 * @property {boolean} inInches
 * @property {boolean} isExample Whether the room is still the example's.
 * @property {boolean} isPlaced Whether the user has placed the pattern, so that it is left there.
 * @property {Source} source
 */

/**
 * What the room was made from.
 * @typedef {object} Source
 * @property {string} size
 * @property {string} notes
 * @property {Note[]} remarks They say how the room was understood.
 * @property {Upload | null} plan
 * @property {Record<string, Value>} reading
 * @property {Upload | null} photo
 * @property {Ring} points These corners are in the photo's pixels, with y up.
 * @property {number} wall The index of the wall whose length is known.
 * @property {number | null} length
 * @property {boolean} isSquared
 * @property {string} lastFound How the last room was given, and that room before any correction.
 */

/**
 * A declared option.
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} role What the option affects. It is the name of its Role, in lower case.
 * @property {string} help
 * @property {string} unit
 * @property {string} between What stands between two numbers.
 * @property {boolean} isSwitch
 * @property {string[]} choices
 * @property {Value} default
 * @property {string} unset
 */

/**
 * @typedef {object} Floor
 * @property {Record<string, Value>} values Every option, with its default filled in.
 * @property {Record<string, Value>} implied The values of the options that were not set.
 * @property {string} area
 * @property {Ring[]} room
 * @property {Ring[]} floor
 * @property {{ point: Point, assumed: boolean }} door
 * @property {Ring[]} outlines They are indexed by the kind of tile.
 * @property {Ring[][]} marks They are indexed by the kind of tile.
 * @property {string[]} colours
 * @property {string} grout
 * @property {number[][]} tiles Each is its kind, colour, x, y and angle, then its centre in edges.
 * @property {Ring[]} slivers
 * @property {Ring[]} fragile
 * @property {{ whole: number, cut: number, slivers: number, fragile: number }} counts
 */

/**
 * @typedef {{ item: string, quantity: number, unit: string, material: string }} BillRow
 * @typedef {{ material: string, copies: number, rings: Ring[] }} Sheet
 * @typedef {{ size: Point, edge: number, colours: Record<string, string>, bill: BillRow[], notes: Note[], sheets: Sheet[] }} Cut
 * @typedef {{ key: string, task: string, done: number, cut?: Cut, isCancelled?: boolean, download?: { files: Record<string, string>, command: string, notes: Note[] } }} Job
 * @typedef {{ lines: Ring[], rooms: { number: number, name: string, size: Point, ring: Ring }[] }} Plan
 * @typedef {{ name: string, title: string, kinds: number, tiles: Ring[], groups: number[] }} Family
 * @typedef {{ fields: Field[], example: Partial<Design>, palettes: Record<string, string[]>, file: Upload | null, mostBytes: number }} Start
 */

/**
 * What the stage shows and does.
 * @typedef {object} Scene
 * @property {string} hint
 * @property {string} cursor
 * @property {() => Ring} extent Points that must be in view.
 * @property {(pen: CanvasRenderingContext2D) => void} draw
 * @property {() => Handle[]} handles
 * @property {(point: Point) => void} [click]
 * @property {() => (from: Point, to: Point) => void} [drag] Without this, a drag moves the view.
 * @property {(event: KeyboardEvent) => boolean} [key] Returns whether it was used.
 */

/**
 * A button that stands on the stage.
 * @typedef {object} Handle
 * @property {string} id
 * @property {string} kind This is its CSS class.
 * @property {string} label
 * @property {string | (() => Node)} content
 * @property {Point} at
 * @property {Point} [beside] How far it stands from that point, in pixels.
 * @property {(to: Point, isByKey: boolean) => void} [move]
 * @property {() => void} [press]
 * @property {() => void} [remove]
 */

export {};
