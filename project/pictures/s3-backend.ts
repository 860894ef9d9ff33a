import { createHash } from 'node:crypto'
import { AwsClient } from 'aws4fetch'
import type { Bucket } from '../../model/config/server.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { readSecret } from '../system/secrets.ts'
import type { PictureBackend } from './picture-storage.ts'

const TIMEOUT_MS = 30_000

/** Stores pictures in an S3-compatible bucket, with one folder for each project. */
export function createS3Backend(bucket: Bucket, project: string): PictureBackend {
  const { s3, region, accessKeyId, secretAccessKey } = bucket
  const keys = {
    accessKeyId: readSecret(accessKeyId),
    secretAccessKey: readSecret(secretAccessKey),
  }
  const client = new AwsClient({ ...keys, region, service: 's3', retries: 3 })

  async function send(method: string, name: string, body?: Uint8Array): Promise<Response> {
    const hash = createHash('sha256').update(body ?? '')
    const headers = { 'x-amz-content-sha256': hash.digest('hex') }
    const fail = (why: string): never => {
      throw new PinloopError('failed', `The storage for pictures ${why}. Check "server.pictures".`)
    }
    const url = `${s3.replace(/\/+$/, '')}/${project}/${name}`
    const response = await client
      .fetch(url, { method, body, headers, signal: AbortSignal.timeout(TIMEOUT_MS) })
      .catch((error: unknown) => fail(`does not answer (${messageOf(error)})`))
    const isAbsent = response.status === 404 && method !== 'PUT'
    return response.ok || isAbsent ? response : fail(`answered ${response.status}`)
  }

  return {
    put: async (name, bytes) => (await send('PUT', name, bytes)).body?.cancel(),
    remove: async (name) => (await send('DELETE', name)).body?.cancel(),
    async get(name) {
      const response = await send('GET', name)
      const bytes = new Uint8Array(await response.arrayBuffer())
      return response.ok ? bytes : null
    },
  }
}
