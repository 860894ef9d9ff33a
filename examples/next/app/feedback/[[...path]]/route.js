import { createHandler } from 'pinloop/server'

const handler = createHandler({
  basePath: '/feedback',
  trustProxy: 1,
  // Every visitor of this site may report. Whoever has a token is judged by that.
  authorize: (request) =>
    request.headers.get('authorization')?.includes('pl_') ? undefined : { scope: 'submit' },
})

export { handler as GET, handler as POST, handler as OPTIONS }
