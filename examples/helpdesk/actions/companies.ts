import { pages } from 'portico'
import { Companies, staff } from '../app/models.ts'

export default class extends pages(Companies) {
  static access = staff
  static menu = 'Companies'
}
