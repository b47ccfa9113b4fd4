// The types that helpers name. Each is one paragraph, which is copied whole into TypeScript.

import type * as d3 from "d3";

/** A row inside the chart. Each step adds columns, so its shape is not known. */
export type Row = Record<string, any>;

/** Any elements, bound to any rows. */
export type Shapes = d3.Selection<any, any, any, any>;

export type Value = string | number | boolean | Date;

export type Point = { x: number; y: number };

export type ByRow<T> = T | ((d: Row) => T);

export type Attributes = Record<string, ByRow<string | number | null>>;

export type Reader = (cell: unknown) => unknown;

export type Readers = Record<string, Reader | [header: string, read: Reader]>;

export type DateParser = (text: string) => Date | null;

export type PageStyle = { font?: string; background?: string | null; description?: string };

export type GridStyle = { stroke?: string; width?: number; dash?: string | number[] | null };

export type LabelStyle = Attributes & { indent?: number; shift?: number };

export type Axis = d3.Axis<string> | d3.Axis<number> | d3.Axis<Date>;

export type Wrapping = { letters: number; kept: number; cut: boolean };

export type Lane = { reach?: number };

export type Position = Continuous | d3.ScaleBand<string> | d3.ScalePoint<string>;

/** Values, or lists of them: the keys of chosen rows, or a brush's range on each axis. */
export type Chosen = readonly (Value | readonly Value[])[];

/** Rows or columns. They may have further ones, and cells may be text, as `d3.csv` gives them. */
export type Table<R> =
  | Iterable<({ [K in keyof R]: R[K] | string | undefined } & Row) | d3.DSVRowString>
  | ({ [K in keyof R]: ArrayLike<R[K] | string | undefined> & object } & Row);

export interface AxisStyle {
  fill?: string;
  size?: number;
  dy?: number;
  weight?: string;
  tick?: string | null;
  line?: string | null;
}

export interface Wish {
  place: number;
  size: number;
  side?: number;
  breadth?: number;
  low?: number;
  high?: number;
}

export interface Continuous {
  (value: number | Date): number;
  invert(pixels: number): number | Date;
  domain(): (number | Date)[];
  domain(ends: Iterable<number | Date>): unknown;
  range(): number[];
}

export interface Choice<T = Value[]> {
  chosen: readonly T[];
  has(...values: Value[]): boolean;
  set(next: readonly T[]): void;
  redraw?: () => void;
  restyle?: () => void;
  id?: string;
  at?: Point;
}

export interface Picture extends SVGSVGElement {
  updates?: (() => void)[];
  tooltip?: Shapes;
  outlined?: Shape;
  stop?: number;
  state?: Record<string, unknown>;
}

export interface Layer extends SVGGElement {
  readers: Record<string, ((d: Row) => unknown) | undefined>;
  pointOf?: (d: Row) => number[];
  nearest?: (event: PointerEvent) => (Found & { isFilled: boolean; distance: number })[];
}

export interface Shape extends SVGGraphicsElement {
  __data__: Row;
}

export interface Found {
  shape: Shape;
  row: Row;
  shiftKey?: boolean;
}
