import { createServer } from 'node:http'

const STOCK = [
  { name: 'Mug', left: 12 },
  { name: 'Bowl', left: 0 },
]

createServer((_, response) => {
  response.setHeader('content-type', 'application/json')
  response.end(JSON.stringify(STOCK))
}).listen(process.env.PORT, process.env.HOST)
