import type { Rule } from 'portico'

const editors: Rule = ({ user, action }) =>
  user.groups.includes('editors') && action.startsWith('notice.')
    ? { grant: 'editors run the board' }
    : undefined

const authors: Rule = ({ user, action, resource }) => {
  if (action !== 'notice.read' && action !== 'notice.delete') return undefined
  return resource.authorId === user.id
    ? { grant: 'it is their own' }
    : { abstain: "it is somebody else's" }
}

const members: Rule = ({ user, action, resource }) => {
  if (action === 'notice.read' && !resource.isHidden) return { grant: 'it is on the board' }
  if (action !== 'notice.post') return undefined
  return user.emailVerified
    ? { grant: 'members may post' }
    : { deny: 'their email is not confirmed' }
}

export const rules = [editors, authors, members]
