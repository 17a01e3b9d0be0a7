import { pages } from 'portico'
import { Categories, staff } from '../app/models.ts'

export default class extends pages(Categories) {
  static access = staff
  static menu = 'Categories'
}
