import type { Context } from 'hono'
import { IDENTITY_HEADER, REPORTER_HEADER } from '../../model/credential-keys.ts'
import { hasTeamToken } from '../access/local-auth.ts'

/** Allows every CORS preflight, without cookies. A preflight carries no token, so only the real request is checked. */
export function answerPreflight(http: Context): Response {
  return http.body(null, 204, {
    'access-control-allow-origin': '*',
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': `authorization, content-type, last-event-id, ${REPORTER_HEADER}, ${IDENTITY_HEADER}`,
    'access-control-max-age': '7200',
  })
}

/** Adds CORS headers if the request has a team server's token. Other tokens work only from the same web origin. */
export function addCorsHeaders({ req, res }: Context): void {
  const origin = req.header('origin')
  if (!origin || !hasTeamToken(req.raw)) return
  res.headers.set('access-control-allow-origin', origin)
  res.headers.set('access-control-expose-headers', 'retry-after')
  res.headers.append('vary', 'origin')
}
