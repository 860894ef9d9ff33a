import * as z from 'zod'
import { API_PATH } from '../../model/routes.ts'
import { version } from '../../package.json'
import { fileSchema, type Operation } from '../operations/operation.ts'

type Schema = z.core.JSONSchema.JSONSchema

const errorSchema = z
  .object({
    error: z.object({ code: z.string(), message: z.string(), reason: z.string().optional() }),
  })
  .meta({ id: 'Error' })

const json = (schema: Schema): object => ({ content: { 'application/json': { schema } } })

/** OpenAPI entries for the routes that are not defined as operations. */
const FIXED_PATHS = {
  '/health': {
    get: {
      summary: 'Report that the server is up.',
      security: [],
      responses: { 200: { description: 'It is.' } },
    },
  },
  '/join': {
    post: {
      summary: "Exchange an invitation, sent as the token, for a reviewer's own token.",
      requestBody: json({
        type: 'object',
        properties: { name: { type: 'string' }, email: { type: 'string' } },
        required: ['name'],
      }),
      responses: { 200: { description: 'The token.' } },
    },
  },
  '/events': {
    get: {
      summary: 'Follow the event log.',
      parameters: [{ name: 'Last-Event-ID', in: 'header', schema: { type: 'integer' } }],
      responses: {
        200: { description: 'Server-sent events.', content: { 'text/event-stream': {} } },
      },
    },
  },
}

/** Builds an OpenAPI 3.1 document from the operations' schemas. */
export function buildOpenApi(operations: Operation[], url = API_PATH): object {
  const schemas: Record<string, unknown> = {}
  function convert(schema: z.ZodType, io: 'input' | 'output'): Schema {
    // The schema is wrapped in an object so that, if it has an id, Zod emits a `$ref` instead of inlining it.
    const wrapped = z.toJSONSchema(z.object({ schema }), { io, unrepresentable: 'any' })
    const relinked = JSON.stringify(wrapped).replaceAll('"#/$defs/', '"#/components/schemas/')
    const { $defs, properties } = JSON.parse(relinked) as Schema
    Object.assign(schemas, $defs)
    return properties?.schema as Schema
  }

  function describe({ route, scope, summary, input, output }: Operation): object {
    const { properties = {}, required = [] } = convert(input, 'input')
    const isInPath = (name: string): boolean => route.split('/').includes(`:${name}`)
    const isParameter = (name: string): boolean => route.startsWith('GET') || isInPath(name)
    const fields = Object.entries(properties)
    const body = {
      type: 'object',
      properties: Object.fromEntries(fields.filter(([name]) => !isParameter(name))),
      required: required.filter((name) => !isParameter(name)),
    } as const
    const successContent =
      output === fileSchema ? { content: { '*/*': {} } } : json(convert(output, 'output'))
    return {
      summary,
      description: `Needs the ${scope} scope.`,
      operationId: route
        .toLowerCase()
        .replace(/\W+(\w)/g, (_, first: string) => first.toUpperCase()),
      parameters: fields
        .filter(([name]) => isParameter(name))
        .map(([name, schema]) => ({
          name,
          in: isInPath(name) ? 'path' : 'query',
          required: required.includes(name),
          schema,
        })),
      ...(route.startsWith('POST') && { requestBody: json(body) }),
      responses: {
        200: { description: 'Done.', ...successContent },
        default: { description: 'Refused or failed.', ...json(convert(errorSchema, 'output')) },
      },
    }
  }

  const paths: Record<string, object> = { ...FIXED_PATHS }
  for (const operation of operations) {
    const [method = '', path = ''] = operation.route.replace(/:(\w+)/g, '{$1}').split(' ')
    paths[path] = { ...paths[path], [method.toLowerCase()]: describe(operation) }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Pinloop', version },
    servers: [{ url }],
    security: [{ token: [] }],
    paths,
    components: { schemas, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  }
}
