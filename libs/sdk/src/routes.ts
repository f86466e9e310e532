// The API's routes as types, read from those that the build generates from the OpenAPI document.
import type { components, paths } from './generated/api.js';

/** The named shapes of the API, such as `Schemas['DeliveryOrder']`. */
export type Schemas = components['schemas'];

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';
type Prefix = '/api/v1';

type Operations = {
  [Path in keyof paths]: {
    [M in Method]: paths[Path][M] extends { responses: unknown }
      ? Path extends `${Prefix}${infer Rest}`
        ? { route: `${Uppercase<M>} ${Rest}`; operation: paths[Path][M] }
        : never
      : never;
  }[Method];
}[keyof paths];

type Table = { [Each in Operations as Each['route']]: Each['operation'] };

/** Such as `POST /delivery-orders/{id}/assign`. */
export type Route = keyof Table;

type BodyOf<Content> = Content extends { 'application/json': infer Json }
  ? Json
  : Uint8Array | Blob;

/** The `path` parameters, `query` and `body` that a route takes. */
export type Input<R extends Route> = Omit<Table[R]['parameters'], 'header' | 'cookie'> &
  (Table[R] extends { requestBody: { content: infer Content } }
    ? object extends BodyOf<Content>
      ? { body?: BodyOf<Content> }
      : { body: BodyOf<Content> }
    : { body?: never }) & {
    /** A new one for each call unless given. Give your own to retry across a restart. */
    idempotencyKey?: string;
  };

export type InputArguments<R extends Route> = object extends Input<R> ? [Input<R>?] : [Input<R>];

type ContentOf<Response> = Response extends { content: infer Content }
  ? Content[keyof Content]
  : undefined;

/** What a route answers when it succeeds. */
export type Answer<R extends Route> = ContentOf<
  Table[R]['responses'][keyof Table[R]['responses'] & (200 | 201 | 202 | 204)]
>;

export type RowOf<R extends Route> =
  Answer<R> extends { data: (infer Row)[]; next_cursor: string | null } ? Row : never;

/** The routes that answer with a list. */
export type ListRoute = { [R in Route]: [RowOf<R>] extends [never] ? never : R }[Route];
