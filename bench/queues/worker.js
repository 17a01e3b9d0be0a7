import { now, queues } from './queues.js'

let count = 0
await queues[process.argv[2]].work(process.env, ({ sentAt }) => {
  count++
  if (sentAt) process.send({ ms: now() - sentAt })
})
process.on('message', () => process.send({ count, at: now() })).on('disconnect', process.exit)
process.send('ready')
